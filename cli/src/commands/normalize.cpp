// `udl normalize`: prenex disjunctive normal form, and how it came about.
#include "udl/rewrite/normalize.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/src/console.hpp"
#include "cli/src/formula_options.hpp"
#include "cli/src/json.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/rewrite/trace.hpp"

namespace udl::cli {
namespace {

std::size_t count_disjuncts(const Store& store, Term formula) {
  while (store.kind(formula) == Kind::Exists || store.kind(formula) == Kind::Forall) {
    formula = store.children(formula)[1];
  }
  return store.disjuncts(formula).size();
}

void print_trace(const Store& store, Term start, const std::vector<Rewrite>& trace) {
  constexpr std::size_t most_literals_on_a_line = 10;
  print_line(to_string(store, start) + "\n");
  std::size_t number = 0;
  for (const auto& [rule, backwards, place, before, after, whole, literals] : trace) {
    print_line(fmt::format("{}. {}{}, at {}\n      {}\n   => {}", ++number, rule,
                           backwards ? " backwards" : "",
                           place.empty() ? "the top" : fmt::to_string(fmt::join(place, " > ")),
                           to_string(store, before), to_string(store, after)));
    if (whole != after && literals <= most_literals_on_a_line) {
      print_line("  now " + to_string(store, whole));
    }
  }
  print(trace.empty() ? "" : "\n");
}

void add_trace(Json& json, const Store& store, const std::vector<Rewrite>& trace) {
  json.open_array();
  for (const auto& [rule, backwards, place, before, after, whole, literals] : trace) {
    json.open_object().key("rule").string(rule).key("backwards").boolean(backwards);
    json.key("place").strings(place).key("before").string(to_string(store, before));
    json.key("after").string(to_string(store, after)).close_object();
  }
  json.close_array();
}

class NormalizeCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.flag("--trace", trace_, "Show each step: rule, place, before and after");
    options_.declare(arguments, "FORMULA", "A formula");
    options_.declare_given(arguments);
  }

  Exit execute() override {
    Store store;
    const Term formula = options_.read_formula(store);
    const Term given = options_.background().given();
    std::optional<Normalization> recorded;
    if (trace_ || options_.proof().is_asked()) {
      recorded.emplace(store, formula, options_.universe(), options_.limits(), given);
    }
    const Term result =
        recorded ? recorded->result()
                 : normalize(store, formula, options_.universe(), options_.limits(), given);
    const auto steps = trace_ ? recorded->trace() : std::vector<Rewrite>();
    if (!options_.is_upheld(store, result, [&] { return formula; }, given)) {
      return Exit::No;
    }
    if (options_.proof().is_asked()) {
      options_.proof().write(recorded->certificate());
    }
    if (options_.json()) {
      print_json(store, result, steps);
    } else if (options_.count()) {
      print_line(std::to_string(count_disjuncts(store, result)));
    } else {
      if (trace_) {
        print_trace(store, store.conjunction({given, formula}), steps);
      }
      print_line(to_string(store, result));
    }
    return Exit::Done;
  }

 private:
  void print_json(const Store& store, Term result, const std::vector<Rewrite>& steps) const {
    Json json;
    json.open_object();
    if (options_.count()) {
      json.key("disjuncts").number(count_disjuncts(store, result));
    } else {
      json.key("formula").string(to_string(store, result));
    }
    if (trace_ && options_.count()) {
      json.key("trace").number(steps.size());
    } else if (trace_) {
      add_trace(json.key("trace"), store, steps);
    }
    json.close_object();
  }

  FormulaOptions options_;
  bool trace_ = false;
};

const Registration<NormalizeCommand> normalize_command(
    {"normalize", Topic::Constraints, "Rewrite a formula to prenex disjunctive normal form",
     "udl normalize 'not (X = a, exists Y (f(X, Y), q(X, Y)))' --trace"});

}  // namespace
}  // namespace udl::cli
