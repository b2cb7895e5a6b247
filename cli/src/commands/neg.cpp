// `udl neg`: the operator Neg.
#include "cli/src/formula_options.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {
namespace {

class NegCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    options_.declare(arguments, "FORMULA", "A formula without atoms");
  }

  Exit execute() override {
    Store store;
    const Term formula = options_.read_constraint(store);
    const Term result = neg(store, formula, options_.universe(), options_.limits());
    return options_.conclude(store, result, [&] { return store.negation(formula); });
  }

 private:
  FormulaOptions options_;
};

const Registration<NegCommand> neg_command({"neg", Topic::Constraints, "Negate a constraint",
                                            "udl neg 'X = 2, Y = 3'"});

}  // namespace
}  // namespace udl::cli
