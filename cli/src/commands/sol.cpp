// `udl sol`: the operator Sol.
#include "cli/src/formula_options.hpp"
#include "udl/props/oracle.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {
namespace {

class SolCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    options_.declare(arguments, "UPDATES", "Insertions and deletions");
  }

  Exit execute() override {
    Store store;
    const std::vector<Term> updates = options_.read_updates(store);
    const Term result = sol(store, updates, options_.universe(), options_.limits());
    return options_.conclude(store, result, [&] { return props::consistency(store, updates); });
  }

 private:
  FormulaOptions options_;
};

const Registration<SolCommand> sol_command({"sol", Topic::Constraints,
                                            "Find when some updates are consistent",
                                            "udl sol '+p(a, Y), -p(X, Z), -p(X, b)'"});

}  // namespace
}  // namespace udl::cli
