// udl compile: the compositional semantics, as a program.
#include "udl/solver/compile.hpp"

#include <optional>
#include <string>

#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/options.hpp"
#include "cli/src/program_options.hpp"
#include "udl/kernel/latex.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

class CompileCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    program_.allow_no_facts();
    program_.allow_other_universe();
    arguments.choice("--stage STAGE", stage_, {"positive", "factored", "complete"},
                     "Stop after the positive literals, or before multiplying formulas out");
    arguments.option("--rounds N", rounds_,
                     "Show the first N rounds of unfolding positive literals, in any universe");
    arguments.flag("--latex", latex_, "Print the rules as LaTeX, in the paper's notation");
    arguments.flag("--json", json_, "Print one JSON object");
    arguments.flag("--count", count_, "Print the number of rules in place of the rules");
    limits_.declare(arguments);
  }

  Exit execute() override {
    if (latex_ && (json_ || count_)) {
      throw InputError("--latex cannot be combined with --json or --count");
    }
    if (rounds_ && stage_ == "factored") {
      throw InputError("--rounds unfolds positive literals only, so it has no --stage factored");
    }
    const Limits limits = limits_.limits();
    Store store;
    const Stage stage = stage_ == "positive"   ? Stage::Positive
                        : stage_ == "factored" ? Stage::Factored
                                               : Stage::Complete;
    const Program compiled = compile(store, program_.load(store, limits), {stage, limits, rounds_});
    if (json_) {
      print_json(store, compiled);
    } else if (count_) {
      print_line(std::to_string(compiled.rules.size()));
    } else {
      print(latex_ ? to_latex(store, compiled) : to_string(store, compiled));
    }
    return Exit::Done;
  }

 private:
  void print_json(const Store& store, const Program& compiled) const {
    Json json;
    json.open_object().key("universe").universe(store, compiled.universe);
    json.key("rules");
    if (count_) {
      json.number(compiled.rules.size());
    } else {
      json.open_array();
      for (const Rule& rule : compiled.rules) {
        json.string(to_string(store, rule));
      }
      json.close_array();
    }
    json.close_object();
  }

  ProgramOptions program_;
  LimitOptions limits_;
  std::string stage_ = "complete";
  std::optional<std::uint64_t> rounds_;
  bool latex_ = false;
  bool json_ = false;
  bool count_ = false;
};

const Registration<CompileCommand> compile_command({"compile", Topic::Programs,
                                                    "Unfold a program into one without recursion",
                                                    "udl compile paper.udl --universe a,b,c"});

}  // namespace
}  // namespace udl::cli
