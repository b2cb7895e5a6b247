// The tests of a draft: negated atoms, comparisons and first-order formulas.
#include <array>

#include "props/src/generators/draft.hpp"

namespace udl::props::generators {

/// Mostly a test that the witness passes, so that the rule keeps an answer.
template <class Make>
void Draft::add_test(const Make& make) {
  const std::size_t attempts = ground_.dice.chance(90) ? 4 : 1;
  Term test = make();
  for (std::size_t attempt = 1; attempt < attempts && !ground_.model.holds(test, witness_);
       ++attempt) {
    test = make();
  }
  tests_.push_back(test);
}

void Draft::add_negation(std::size_t predicate) {
  add_test([&] { return negated_atom(predicate); });
}

void Draft::add_tests() {
  Dice& dice = ground_.dice;
  for (std::size_t percent = ground_.leanings.negation * 2 / 3; dice.chance(percent);
       percent /= 2) {
    add_test([&] { return negated_atom(ground_.pick_finished(75)); });
  }
  for (std::size_t percent = witness_.empty() ? 4 : 22; dice.chance(percent); percent /= 2) {
    add_test([&] { return comparison(); });
  }
  if (dice.chance(ground_.leanings.formulas)) {
    add_test([&] { return formula(dice.between(1, 2)); });
  }
}

void Draft::add_contradiction() {
  Store& store = ground_.store;
  const Term term = any_term();
  const std::size_t way = ground_.dice.below(3);
  if (way == 0 && ground_.options.disequalities) {
    tests_.push_back(store.not_equal(term, term));
  } else if (way == 1 && ground_.options.negation) {
    tests_.push_back(store.negation(add_atom(ground_.dice.below(ground_.extensional), 0)));
  } else {
    tests_.push_back(store.equal(term, as_constant(ground_.constants.front())));
    tests_.push_back(store.equal(term, as_constant(ground_.constants.back())));
  }
}

/// An atom over the terms in scope, with `about` among its arguments if there is room.
Term Draft::test_atom(std::size_t predicate, std::optional<Term> about) {
  const Signature& signature = ground_.predicates[predicate];
  std::vector<Term> arguments = any_terms(signature.arity);
  if (about && !arguments.empty()) {
    arguments[ground_.dice.below(arguments.size())] = *about;
  }
  return ground_.store.atom(signature.name, arguments);
}

Term Draft::negated_atom(std::size_t predicate) {
  Store& store = ground_.store;
  const Signature& signature = ground_.predicates[predicate];
  if (signature.arity == 0 || signature.needs != 0 || !ground_.dice.chance(12)) {
    return store.negation(test_atom(predicate));
  }
  const Term any = store.variable("_1");
  return store.negation(store.exists(any, test_atom(predicate, any)));
}

Term Draft::comparison() {
  std::vector<Term> sides = any_terms(2);
  if (ground_.dice.chance(35) || sides[0] == sides[1]) {
    sides[1] = any_constant();
  }
  const Term equality = ground_.store.equal(sides[0], sides[1]);
  return ground_.options.disequalities && ground_.dice.chance(65) ? ground_.store.negation(equality)
                                                                  : equality;
}

Term Draft::formula(std::size_t depth) {
  Store& store = ground_.store;
  const CaseOptions& options = ground_.options;
  if (depth == 0) {
    if (!options.negation || ground_.dice.chance(40)) {
      return comparison();
    }
    const Term atom = test_atom(ground_.pick_finished(50));
    return ground_.dice.chance(50) ? atom : store.negation(atom);
  }
  const bool may_quantify = options.negation || options.unrestricted_rules;
  const bool may_negate = options.negation && options.disequalities;
  const std::size_t shape =
      ground_.dice.weighted({may_quantify ? 55U : 0U, 30, may_negate ? 15U : 0U});
  if (shape == 0) {
    return quantified(depth);
  }
  const std::array parts{formula(depth - 1), formula(0)};
  return shape == 1 ? store.disjunction(parts) : store.negation(store.conjunction(parts));
}

/// Mostly with an atom that guards the variable, as people write them.
Term Draft::quantified(std::size_t depth) {
  Store& store = ground_.store;
  Dice& dice = ground_.dice;
  // Now and then it hides a variable of the rule, to catch a capture.
  const Term variable = !witness_.empty() && dice.chance(12)
                            ? dice.pick(witness_).first
                            : store.variable(quantified_.empty() ? "Q" : "R");
  const bool exists = dice.chance(45);
  const bool guarded =
      ground_.options.negation && (!ground_.options.unrestricted_rules || dice.chance(75));
  quantified_.push_back(variable);
  Term body = formula(depth - 1);
  if (guarded) {
    const std::size_t predicate = ground_.pick_finished(30);
    const Term guard =
        test_atom(ground_.predicates[predicate].arity == 0 ? 0 : predicate, variable);
    body = exists ? store.conjunction({guard, body})
                  : store.disjunction({store.negation(guard), body});
  }
  quantified_.pop_back();
  return exists ? store.exists(variable, body) : store.forall(variable, body);
}

}  // namespace udl::props::generators
