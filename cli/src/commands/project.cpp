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
  }

  Exit execute() override {
    Store store;
    const Term formula = options_.read_constraint(store);
    const std::vector<Term> onto = read_onto(store, onto_, formula);
    const Term result = project(store, formula, onto, options_.universe(), options_.limits());
    return options_.conclude(store, result,
                             [&] { return props::applicability(store, onto, formula); });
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
