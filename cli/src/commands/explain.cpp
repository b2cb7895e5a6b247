// `udl explain`: why a goal has its answers, why it has none, or why it aborts.
#include "udl/solver/explain.hpp"

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"

namespace udl::cli {
namespace {

class ExplainCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    arguments.flag("--json", json_, "One JSON object for each goal, on a line");
    arguments.flag("--dot", dot_, "A graph for Graphviz");
    arguments.option("--answers N", answers_, "How many answers get a derivation");
    arguments.option("--depth N", depth_, "How many failing atoms to follow, one within another");
    evaluation_.declare(arguments);
  }

  Exit execute() override {
    if (json_ && dot_) {
      throw InputError("--json and --dot do not go together");
    }
    Store store;
    Program program;
    const Options options = evaluation_.options(store, program);
    program = program_.load_for_goals(store, options.limits, options.threads);
    Exit exit = Exit::Done;
    for (const Goal& goal : program.goals) {
      warn_unless_admissible(store, program, goal, options.limits);
      const Explanation found = explain(store, program, goal, options, {answers_, depth_});
      exit = found.abort() ? Exit::No : exit;
      if (json_) {
        print(found.json());
      } else {
        print(&goal == program.goals.data() ? "" : "\n");
        print(dot_ ? found.dot() : found.text());
      }
      flush_output();
    }
    return exit;
  }

 private:
  ProgramOptions program_;
  bool json_ = false;
  bool dot_ = false;
  std::uint64_t answers_ = ExplainOptions{}.answers;
  std::uint64_t depth_ = ExplainOptions{}.depth;
  EvaluationOptions evaluation_;
};

const Registration<ExplainCommand> explain_command(
    {"explain", Topic::Programs, "Show why a goal holds, fails or aborts, and change nothing",
     "udl explain paper.udl --goal 'change_man(c)'"});

}  // namespace
}  // namespace udl::cli
