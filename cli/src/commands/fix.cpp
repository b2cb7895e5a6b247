// `udl fix`: the fixpoint, stratum by stratum, as in the paper's Example 4.
#include <fmt/format.h>

#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "udl/kernel/latex.hpp"
#include "udl/solver/fixpoint.hpp"

namespace udl::cli {
namespace {

/// The constraint comes before the updates, as in the paper.
std::string clause_of(const Store& store, const ConstrainedLiteral& each) {
  std::string body =
      each.answer.constraint == truth ? "" : to_string(store, each.answer.constraint);
  for (const Term update : each.answer.updates) {
    body += (body.empty() ? "" : ", ") + to_string(store, update);
  }
  return to_string(store, each.literal) + (body.empty() ? "." : " :- " + body + ".");
}

std::vector<std::string> predicate_names(const Store& store, const StratumFixpoint& stratum) {
  std::vector<std::string> names;
  for (const Symbol predicate : stratum.predicates) {
    names.emplace_back(store.text(predicate));
  }
  return names;
}

void print_latex(const Store& store, std::size_t number, const StratumFixpoint& stratum) {
  std::vector<Rule> rules;
  for (const auto* literals : {&stratum.atoms, &stratum.negations}) {
    for (const auto& [literal, answer] : *literals) {
      rules.push_back({literal, {.updates = answer.updates, .test = answer.constraint}});
    }
  }
  print_line(fmt::format("\\noindent Stratum {}", number));
  print(to_latex(store, rules));
}

class FixCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    arguments.flag("--json", json_, "Print one JSON object for each stratum");
    arguments.flag("--count", count_, "Print sizes in place of lists");
    arguments.flag("--latex", latex_, "Print the literals as LaTeX, in the paper's notation");
    limits_.declare(arguments);
  }

  Exit execute() override {
    if (latex_ && (json_ || count_)) {
      throw InputError("--latex cannot be combined with --json or --count");
    }
    Store store;
    const Limits limits = limits_.limits();
    const std::vector<StratumFixpoint> strata = fix(store, program_.load(store), limits);
    for (std::size_t i = 0; i < strata.size(); ++i) {
      if (json_) {
        print_json(store, i + 1, strata[i]);
      } else if (latex_) {
        print_latex(store, i + 1, strata[i]);
      } else {
        print_text(store, i + 1, strata[i]);
      }
    }
    return Exit::Done;
  }

 private:
  void print_text(const Store& store, std::size_t number, const StratumFixpoint& stratum) const {
    std::string heading = fmt::format("% stratum {}", number);
    const char* separator = ": ";
    for (const std::string& name : predicate_names(store, stratum)) {
      heading += std::exchange(separator, ", ") + name;
    }
    if (count_) {
      print_line(fmt::format("{} ({} positive, {} negative)", heading, stratum.atoms.size(),
                             stratum.negations.size()));
      return;
    }
    print_line(number == 1 ? heading : "\n" + heading);
    for (const auto* literals : {&stratum.atoms, &stratum.negations}) {
      for (const ConstrainedLiteral& each : *literals) {
        print_line(clause_of(store, each));
      }
    }
  }

  void print_json(const Store& store, std::size_t number, const StratumFixpoint& stratum) const {
    Json json;
    const auto list = [&](const std::vector<ConstrainedLiteral>& literals) {
      if (count_) {
        json.number(literals.size());
        return;
      }
      json.open_array();
      for (const auto& [literal, answer] : literals) {
        json.open_object().key("literal").string(to_string(store, literal));
        json.key("constraint").terms(store, store.conjuncts(answer.constraint));
        json.key("updates").terms(store, answer.updates).close_object();
      }
      json.close_array();
    };
    json.open_object().key("stratum").number(number);
    json.key("predicates").strings(predicate_names(store, stratum)).key("atoms");
    list(stratum.atoms);
    json.key("comp");
    list(stratum.negations);
    json.close_object();
  }

  ProgramOptions program_;
  LimitOptions limits_;
  bool json_ = false;
  bool count_ = false;
  bool latex_ = false;
};

const Registration<FixCommand> fix_command({"fix", Topic::Programs,
                                            "Show the fixpoint, stratum by stratum, with Comp",
                                            "udl fix paper.udl"});

}  // namespace
}  // namespace udl::cli
