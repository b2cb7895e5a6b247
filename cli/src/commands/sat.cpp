// `udl sat`: H-solvability, with a witness.
#include "cli/src/console.hpp"
#include "cli/src/formula_options.hpp"
#include "cli/src/json.hpp"
#include "udl/rewrite/certify.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {
namespace {

class SatCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    options_.declare(arguments, "FORMULA", "A formula without atoms");
    options_.declare_given(arguments);
    options_.declare_solutions(arguments);
  }

  Exit execute() override {
    Store store;
    const Term asked = options_.read_constraint(store);
    const Background& background = options_.background();
    if (options_.solutions()) {
      const std::string number = background.solutions(asked);
      options_.print_solutions(number);
      return number == "0" ? Exit::No : Exit::Done;
    }
    const auto values = background.witness(asked);
    const Term formula = store.conjunction({background.given(), asked});
    const auto claim = [&] {
      return solvability_claim(store, asked, values, options_.universe(), background.given());
    };
    if (!options_.is_upheld(store, values, formula) || !options_.is_certified(store, claim)) {
      return Exit::No;
    }
    if (options_.json()) {
      print_json(store, values);
    } else if (values && values != truth && !options_.count()) {
      print_line("solvable: " + to_string(store, *values));
    } else {
      print_line(values ? "solvable" : "unsolvable");
    }
    return values ? Exit::Done : Exit::No;
  }

 private:
  void print_json(const Store& store, std::optional<Term> values) const {
    Json json;
    json.open_object().key("solvable").boolean(values.has_value()).key("witness");
    if (!values) {
      json.null();
    } else if (options_.count()) {
      json.number(store.conjuncts(*values).size());
    } else {
      json.terms(store, store.conjuncts(*values));
    }
    json.close_object();
  }

  FormulaOptions options_;
};

const Registration<SatCommand> sat_command({"sat", Topic::Constraints,
                                            "Find values that make a constraint true",
                                            "udl sat 'X != a, X != b' --universe a,b,c"});

}  // namespace
}  // namespace udl::cli
