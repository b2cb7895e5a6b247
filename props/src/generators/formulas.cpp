// The tests of a body: negated atoms, comparisons and first-order formulas.
#include <array>

#include "props/src/generators/body_builder.hpp"

namespace udl::props::generators {

/// Mostly a test that the witness passes, so that the rule keeps an answer.
template <class Make>
void BodyBuilder::add_test(const Make& make) {
  const std::size_t attempts = context_.random.chance(90) ? 4 : 1;
  Term test = make();
  for (std::size_t attempt = 1; attempt < attempts && !context_.model.holds(test, witness_);
       ++attempt) {
    test = make();
  }
  tests_.push_back(test);
}

void BodyBuilder::add_negation(std::size_t predicate) {
  add_test([&] { return negated_atom(predicate); });
}

void BodyBuilder::add_tests() {
  Random& random = context_.random;
  for (std::size_t percent = context_.odds.negation * 2 / 3; random.chance(percent); percent /= 2) {
    add_test([&] { return negated_atom(context_.pick_finished(75)); });
  }
  for (std::size_t percent = witness_.empty() ? 4 : 22; random.chance(percent); percent /= 2) {
    add_test([&] { return comparison(); });
  }
  if (random.chance(context_.odds.formulas)) {
    add_test([&] { return formula(random.between(1, 2)); });
  }
}

void BodyBuilder::add_contradiction() {
  Store& store = context_.store;
  const Term term = any_term();
  const std::size_t way = context_.random.below(3);
  if (way == 0 && context_.options.disequalities) {
    tests_.push_back(store.not_equal(term, term));
  } else if (way == 1 && context_.options.negation) {
    tests_.push_back(store.negation(add_atom(context_.random.below(context_.extensional), 0)));
  } else {
    tests_.push_back(store.equal(term, as_constant(context_.constants.front())));
    tests_.push_back(store.equal(term, as_constant(context_.constants.back())));
  }
}

/// An atom over the terms in scope, with `about` among its arguments if there is room.
Term BodyBuilder::test_atom(std::size_t predicate, std::optional<Term> about) {
  const Signature& signature = context_.predicates[predicate];
  std::vector<Term> arguments = any_terms(signature.arity);
  if (about && !arguments.empty()) {
    arguments[context_.random.below(arguments.size())] = *about;
  }
  return context_.store.atom(signature.name, arguments);
}

Term BodyBuilder::negated_atom(std::size_t predicate) {
  Store& store = context_.store;
  const Signature& signature = context_.predicates[predicate];
  if (signature.arity == 0 || signature.needs != 0 || !context_.options.extended_bodies ||
      !context_.random.chance(12)) {
    return store.negation(test_atom(predicate));
  }
  const Term any = store.variable("_1");
  return store.negation(store.exists(any, test_atom(predicate, any)));
}

Term BodyBuilder::comparison() {
  std::vector<Term> sides = any_terms(2);
  if (context_.random.chance(35) || sides[0] == sides[1]) {
    sides[1] = any_constant();
  }
  const Term equality = context_.store.equal(sides[0], sides[1]);
  return context_.options.disequalities && context_.random.chance(65)
             ? context_.store.negation(equality)
             : equality;
}

Term BodyBuilder::formula(std::size_t depth) {
  Store& store = context_.store;
  const CaseOptions& options = context_.options;
  if (depth == 0) {
    if (!options.negation || context_.random.chance(40)) {
      return comparison();
    }
    const Term atom = test_atom(context_.pick_finished(50));
    return context_.random.chance(50) ? atom : store.negation(atom);
  }
  const bool may_quantify = options.negation || options.unrestricted_rules;
  const bool may_negate = options.negation && options.disequalities;
  const std::size_t shape =
      context_.random.weighted({may_quantify ? 55U : 0U, 30, may_negate ? 15U : 0U});
  if (shape == 0) {
    return quantified(depth);
  }
  const std::array parts{formula(depth - 1), formula(0)};
  return shape == 1 ? store.disjunction(parts) : store.negation(store.conjunction(parts));
}

/// Mostly with an atom that guards the variable, as people write them.
Term BodyBuilder::quantified(std::size_t depth) {
  Store& store = context_.store;
  Random& random = context_.random;
  // Now and then it hides a variable of the rule, to catch a capture.
  const Term variable = !witness_.empty() && random.chance(12)
                            ? random.pick(witness_).first
                            : store.variable(quantified_.empty() ? "Q" : "R");
  const bool exists = random.chance(45);
  const bool guarded =
      context_.options.negation && (!context_.options.unrestricted_rules || random.chance(75));
  quantified_.push_back(variable);
  Term body = formula(depth - 1);
  if (guarded) {
    const std::size_t predicate = context_.pick_finished(30);
    const Term guard =
        test_atom(context_.predicates[predicate].arity == 0 ? 0 : predicate, variable);
    body = exists ? store.conjunction({guard, body})
                  : store.disjunction({store.negation(guard), body});
  }
  quantified_.pop_back();
  return exists ? store.exists(variable, body) : store.forall(variable, body);
}

}  // namespace udl::props::generators
