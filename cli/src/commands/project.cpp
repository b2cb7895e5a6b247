// `udl project`: variable elimination.
#include <fmt/format.h>

#include <memory>

#include "cli/src/console.hpp"
#include "cli/src/formula_options.hpp"
#include "udl/props/oracle.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {
namespace {

/// `X, Y`, or nothing. A variable that the formula lacks is likely a slip, so it gets a warning.
std::vector<Term> read_onto(Store& store, const std::string& text, Term formula) {
  const auto source = std::make_shared<const Source>(Source{"--onto", text});
  std::vector<Term> variables = parse_variables(store, text, source->name);
  std::size_t end = 0;
  for (const Term variable : variables) {
    const std::string name = to_string(store, variable);
    const std::size_t start = text.find(name, end);
    end = start + name.size();
    if (!store.occurs_free(variable, formula)) {
      report(to_string(Diagnostic{Severity::Warning,
                                  {source, start},
                                  fmt::format("`{}` is not free in the formula", name)}));
    }
  }
  return variables;
}

class ProjectCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("--onto X,Y", onto_, "The variables to keep");
    options_.declare(arguments, "FORMULA", "A formula without atoms");
    options_.declare_given(arguments);
    options_.declare_disjoint(arguments);
    options_.declare_solutions(arguments);
  }

  Exit execute() override {
    Store store;
    const Term formula = options_.read_constraint(store);
    const Background& background = options_.background();
    const Term both = store.conjunction({background.given(), formula});
    const std::vector<Term> onto = read_onto(store, onto_, both);
    if (options_.solutions()) {
      options_.print_solutions(background.solutions(formula, onto));
      return Exit::Done;
    }
    return options_.conclude(
        store, background.project(formula, onto, options_.disjuncts()),
        [&] { return props::applicability(store, onto, both); },
        props::applicability(store, onto, background.given()));
  }

 private:
  FormulaOptions options_;
  std::string onto_;
};

const Registration<ProjectCommand> project_command(
    {"project", Topic::Constraints, "Eliminate variables from a constraint",
     "udl project 'Z != X, Z != Y' --onto X,Y --universe a,b"});

}  // namespace
}  // namespace udl::cli
