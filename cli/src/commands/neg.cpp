// `udl neg`: the operator Neg.
#include "cli/src/formula_options.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {
namespace {

class NegCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    options_.declare(arguments, "FORMULA", "A formula without atoms");
    options_.declare_given(arguments);
    options_.declare_disjoint(arguments);
    options_.declare_solutions(arguments);
  }

  Exit execute() override {
    Store store;
    const Term formula = options_.read_constraint(store);
    const Background& background = options_.background();
    if (options_.solutions()) {
      options_.print_solutions(background.solutions(store.negation(formula)));
      return Exit::Done;
    }
    // A proof follows the cases of plain `neg` far more easily than a diagram's.
    const bool is_plain = options_.proof().is_asked() && background.given() == truth &&
                          options_.disjuncts() == Disjuncts::Minimal;
    const Term result = is_plain ? neg(store, formula, options_.universe(), options_.limits())
                                 : background.neg(formula, options_.disjuncts());
    return options_.conclude(
        store, result, [&] { return store.negation(formula); }, background.given());
  }

 private:
  FormulaOptions options_;
};

const Registration<NegCommand> neg_command({"neg", Topic::Constraints, "Negate a constraint",
                                            "udl neg 'X = 2, Y = 3'"});

}  // namespace
}  // namespace udl::cli
