#include "solver/src/fixpoint/plan.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <tuple>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::fixpoint {
namespace {

using constraints::Shape;
using constraints::SignedFormula;

template <class Visit>
void for_each_variable(std::span<const Term> terms, const Visit& visit) {
  for (const Term term : terms) {
    if (is_variable(term)) {
      visit(number_of(term));
    }
  }
}

/// The variables of the head and the updates, which the last step needs.
template <class Visit>
void for_each_result_variable(const NumberedRule& rule, const Visit& visit) {
  for_each_variable(rule.head, visit);
  for (const Update& update : rule.updates) {
    for_each_variable(update.arguments, visit);
  }
}

/// In the open universe, a variable that only has to miss some facts can be an unnamed constant.
/// Drops the negated atoms that this makes true, whose Comp could be large for every other value.
void drop_tests_that_always_hold(const Store& store, Interpretation& interpretation,
                                 NumberedRule& rule) {
  std::vector<bool> is_needed(rule.numbering.size());
  const auto need = [&](std::size_t variable) { is_needed[variable] = true; };
  for_each_result_variable(rule, need);
  for (const auto& atom : rule.atoms) {
    for_each_variable(atom.arguments, need);
  }
  for (const auto& [formula, variables] : rule.tests) {
    if (formula.shape() != Shape::Atom || formula.holds() ||
        !interpretation.has_only_named_constants(store.predicate(formula.term()),
                                                 store.children(formula.term()).size())) {
      for_each_variable(variables, need);
    }
  }
  std::erase_if(rule.tests, [&](const NumberedRule::Test& test) {
    return std::any_of(test.variables.begin(), test.variables.end(),
                       [&](Term variable) { return !is_needed[number_of(variable)]; });
  });
}

class Planner {
 public:
  explicit Planner(const NumberedRule& rule)
      : rule_(rule),
        uses_(rule.numbering.size()),
        is_seen_(uses_.size()),
        atoms_(rule.atoms.size()),
        tests_(rule.tests.size()),
        disequalities_(rule.disequalities) {
    std::iota(atoms_.begin(), atoms_.end(), 0);
    std::iota(tests_.begin(), tests_.end(), 0);
    const auto use = [&](std::size_t variable) { ++uses_[variable]; };
    for_each_result_variable(rule, use);
    for (const auto& atom : rule.atoms) {
      for_each_variable(atom.arguments, use);
    }
    for (const auto& test : rule.tests) {
      for_each_variable(test.variables, use);
    }
    for (const Literal& literal : rule.disequalities) {
      for_each_variable(std::array{literal.left, literal.right}, use);
    }
  }

  std::vector<Step> run(std::optional<std::size_t> first) && {
    if (first) {
      take_atom(*first);
    }
    while (!atoms_.empty() || !tests_.empty()) {
      const auto ready = std::find_if(tests_.begin(), tests_.end(),
                                      [&](std::size_t test) { return only_filters(test); });
      if (ready != tests_.end() || atoms_.empty()) {
        take_test(ready != tests_.end() ? *ready : tests_.front());
      } else {
        take_atom(
            *std::min_element(atoms_.begin(), atoms_.end(),
                              [&](std::size_t a, std::size_t b) { return cost(a) < cost(b); }));
      }
    }
    finish();
    return std::move(steps_);
  }

 private:
  [[nodiscard]] bool is_known(Term term) const {
    return is_constant(term) || is_seen_[number_of(term)];
  }

  [[nodiscard]] bool only_filters(std::size_t test) const {
    const auto& variables = rule_.tests[test].variables;
    return std::all_of(variables.begin(), variables.end(), [&](Term variable) {
      return is_known(variable) || uses_[number_of(variable)] == 1;
    });
  }

  [[nodiscard]] std::tuple<bool, bool, bool, std::size_t> cost(std::size_t atom) const {
    const auto& [relation, arguments] = rule_.atoms[atom];
    const auto known = [&](Term term) { return is_known(term); };
    return {!std::all_of(arguments.begin(), arguments.end(), known),
            std::none_of(arguments.begin(), arguments.end(), known), !relation->is_ground(),
            relation->atoms().size()};
  }

  void take_atom(std::size_t atom) {
    std::erase(atoms_, atom);
    add_step({.atom = atom}, rule_.atoms[atom].arguments);
  }

  void take_test(std::size_t test) {
    std::erase(tests_, test);
    add_step({.test = test}, rule_.tests[test].variables);
  }

  void add_step(Step step, std::span<const Term> terms) {
    for_each_variable(terms, [&](std::size_t variable) {
      if (!is_seen_[variable]) {
        is_seen_[variable] = true;
        live_.push_back(numbered(variable));
        if (uses_[variable] == 1) {
          step.own.push_back(numbered(variable));
        }
      }
      --uses_[variable];
    });
    std::erase_if(disequalities_, [&](const Literal& literal) {
      if (!is_known(literal.left) || !is_known(literal.right)) {
        return false;
      }
      step.disequalities.push_back(literal);
      for_each_variable(std::array{literal.left, literal.right},
                        [&](std::size_t variable) { --uses_[variable]; });
      return true;
    });
    std::sort(live_.begin(), live_.end());
    for (const Term variable : live_) {
      (uses_[number_of(variable)] == 0 ? step.finished : step.kept).push_back(variable);
    }
    std::sort(step.own.begin(), step.own.end());
    live_ = step.kept;
    steps_.push_back(std::move(step));
  }

  /// The last step also brings the rule's updates, and keeps only the head.
  void finish() {
    Step& last = steps_.empty() ? steps_.emplace_back() : steps_.back();
    last.disequalities.insert(last.disequalities.end(), disequalities_.begin(),
                              disequalities_.end());
    constraints::sort_literals(last.disequalities);
    last.kept = rule_.head;
    for_each_variable(rule_.head, [&](std::size_t variable) { uses_[variable] = 0; });
    for (std::size_t variable = 0; variable < uses_.size(); ++variable) {
      if (uses_[variable] != 0) {
        last.finished.push_back(numbered(variable));
      }
    }
    std::sort(last.finished.begin(), last.finished.end());
  }

  const NumberedRule& rule_;
  /// How often each variable occurs in what is not planned yet.
  std::vector<std::size_t> uses_;
  std::vector<bool> is_seen_;
  std::vector<Term> live_;
  std::vector<std::size_t> atoms_;
  std::vector<std::size_t> tests_;
  Cube disequalities_;
  std::vector<Step> steps_;
};

}  // namespace

NumberedRule::NumberedRule(const Context& context, Interpretation& interpretation, const Body& body,
                           std::span<const Term> head_arguments)
    : numbering(free_variables(context.store(), parts_of(body))) {
  const Store& store = context.store();
  const auto solved = [&](std::span<const Term> terms) {
    std::vector<Term> numbers = numbering.numbers(terms);
    for (Term& number : numbers) {
      number = equalities.find(number);
    }
    return numbers;
  };
  const std::vector<SignedFormula> conjuncts =
      SignedFormula(store, body.test).operands(store, Shape::All);
  for (const SignedFormula& formula : conjuncts) {
    if (formula.shape() == Shape::Comparison && formula.holds()) {
      const auto sides = solved(store.children(formula.term()));
      is_solvable = equalities.assume({sides[0], sides[1], true}) && is_solvable;
    }
  }
  for (const SignedFormula& formula : conjuncts) {
    if (formula.shape() != Shape::Comparison) {
      std::vector<Term> variables = solved(store.free_variables(formula.term()));
      std::erase_if(variables, is_constant);
      tests.push_back({formula, std::move(variables)});
    } else if (const auto sides = solved(store.children(formula.term()));
               !equalities.value({sides[0], sides[1]})) {
      disequalities.push_back(constraints::oriented(sides[0], sides[1], false));
    } else if ((sides[0] == sides[1]) != formula.holds()) {
      is_solvable = false;
    }
  }
  constraints::sort_literals(disequalities);
  head = solved(head_arguments);
  updates = instantiated(numbering.updates(store, body.updates),
                         [&](Term variable) { return equalities.find(variable); });
  for (const Term atom : body.atoms) {
    const auto arguments = store.children(atom);
    atoms.push_back(
        {&interpretation.atoms(store.predicate(atom), arguments.size()), solved(arguments)});
  }
  if (!context.universe().is_finite()) {
    drop_tests_that_always_hold(store, interpretation, *this);
  }
}

std::vector<Step> plan(const NumberedRule& rule, std::optional<std::size_t> first) {
  return Planner(rule).run(first);
}

}  // namespace udl::fixpoint
