#include "kernel/src/checker/answers/tests.hpp"

#include <algorithm>
#include <string>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::checker {
namespace {

Truth negated(Truth verdict) {
  if (verdict == Truth::Unknown) {
    return verdict;
  }
  return verdict == Truth::True ? Truth::False : Truth::True;
}

/// The disjunction of the verdicts on all the choices.
Truth some(const auto& choices, const auto& verdict_on) {
  Truth best = Truth::False;
  for (auto choice = choices.begin(); choice != choices.end() && best != Truth::True; ++choice) {
    best = std::max(best, verdict_on(*choice));
  }
  return best;
}

std::vector<Term> items_of(const Conjunction& conjunction) {
  std::vector<Term> items = conjunction.atoms;
  items.insert(items.end(), conjunction.tests.begin(), conjunction.tests.end());
  return items;
}

}  // namespace

std::optional<Conjunction> matched(Store& store, const Conjunction& conjunction,
                                   std::span<const Term> leaves, std::span<const Term> values) {
  Substitution made;
  made.reserve(leaves.size() + conjunction.values.size());
  for (std::size_t at = 0; at < leaves.size(); ++at) {
    const Term leaf = substitute(store, leaves[at], made);
    if (is_constant(values[at]) && is_variable(leaf)) {
      made.emplace_back(leaf, values[at]);
    } else if (is_constant(values[at]) && leaf != values[at]) {
      return std::nullopt;
    }
  }
  Conjunction result{conjunction.atoms, conjunction.tests};
  const auto put_in = [&](Term item) { return substitute(store, item, made); };
  std::ranges::transform(result.atoms, result.atoms.begin(), put_in);
  std::ranges::transform(result.tests, result.tests.begin(), put_in);
  made.insert(made.begin(), conjunction.values.begin(), conjunction.values.end());
  result.values = std::move(made);
  return result;
}

std::vector<Term> variables_of(const Store& store, const Conjunction& conjunction) {
  return free_variables(store, items_of(conjunction));
}

bool TestEvaluator::simplify(Conjunction& conjunction) {
  const auto gives_value = [this](Term test) {
    return store_.kind(test) == Kind::Equal && is_variable(store_.children(test)[0]) &&
           is_constant(store_.children(test)[1]);
  };
  for (auto equality = std::ranges::find_if(conjunction.tests, gives_value);
       equality != conjunction.tests.end();
       equality = std::ranges::find_if(conjunction.tests, gives_value)) {
    const auto sides = store_.children(*equality);
    conjunction = matched(store_, conjunction, sides.first(1), sides.last(1)).value();
  }
  std::vector<Term> undecided;
  for (const Term test : conjunction.tests) {
    const Truth verdict = store_.free_variables(test).empty() ? truth_of(test) : Truth::Unknown;
    if (verdict == Truth::False) {
      return false;
    }
    if (verdict == Truth::Unknown) {
      undecided.push_back(test);
    }
  }
  conjunction.tests = std::move(undecided);
  return true;
}

Truth TestEvaluator::truth_of(Term closed) {
  const Kind kind = store_.kind(closed);
  const auto children = store_.children(closed);
  if (kind == Kind::Equal) {
    return children[0] == children[1] ? Truth::True : Truth::False;
  }
  if (kind == Kind::Atom) {
    return listing_.is_covered(closed) ? satisfiable_by_rows({}, closed) : Truth::Unknown;
  }
  if (kind == Kind::Not) {
    return negated(truth_of(children[0]));
  }
  if (const auto known = truths_.find(closed); known != truths_.end()) {
    return known->second;
  }
  // `and` and `exists` hold if they have a witness; `or` and `forall` if their denial has none.
  const bool needs_witness = kind == Kind::And || kind == Kind::Exists;
  Conjunction conjunction;
  std::vector<Term> taken;
  assume(conjunction, closed, needs_witness, taken);
  const Truth found = satisfiable(std::move(conjunction));
  return truths_[closed] = needs_witness ? found : negated(found);
}

/// Adds items that say that the formula holds, or that it does not. Its outer quantifiers are
/// dropped, and their variables get names that are not `taken`.
void TestEvaluator::assume(Conjunction& conjunction, Term formula, bool holds,
                           std::vector<Term>& taken) {
  const Kind kind = store_.kind(formula);
  const auto children = store_.children(formula);
  if (kind == Kind::Not) {
    assume(conjunction, children[0], !holds, taken);
  } else if (kind == (holds ? Kind::And : Kind::Or)) {
    for (const Term child : children) {
      assume(conjunction, child, holds, taken);
    }
  } else if (kind == (holds ? Kind::Exists : Kind::Forall)) {
    const Term variable = fresh_variable(store_, children[0], taken);
    taken.push_back(variable);
    assume(conjunction, substitute(store_, children[1], {{children[0], variable}}), holds, taken);
  } else if (kind == Kind::Atom && holds) {
    conjunction.atoms.push_back(formula);
  } else {
    conjunction.tests.push_back(holds ? formula : store_.negation(formula));
  }
}

/// Whether some values of its variables make it true.
Truth TestEvaluator::satisfiable(Conjunction conjunction) {
  limits_.check_time("the truth of a test");
  if (!simplify(conjunction)) {
    return Truth::False;
  }
  // Values that nothing else uses leave the same to be done, which is then done once.
  std::pair items{conjunction.atoms, conjunction.tests};
  if (unsatisfiable_.contains(items)) {
    return Truth::False;
  }
  const Truth verdict = search(std::move(conjunction));
  if (verdict == Truth::False) {
    unsatisfiable_.insert(std::move(items));
  }
  return verdict;
}

/// By the rows of a covered atom, or else by the cases of a disjunction, or else by trying values.
Truth TestEvaluator::search(Conjunction conjunction) {
  if (const std::optional<Term> atom = listing_.take_covered(conjunction.atoms)) {
    return satisfiable_by_rows(conjunction, *atom);
  }
  const auto disjunction = std::ranges::find_if(conjunction.tests, [this](Term test) {
    return (store_.kind(test) == Kind::Or || store_.kind(opposite(store_, test)) == Kind::And) &&
           !store_.free_variables(test).empty();
  });
  if (disjunction != conjunction.tests.end()) {
    const Term taken = *disjunction;
    conjunction.tests.erase(disjunction);
    return satisfiable_by_cases(conjunction, taken);
  }
  if (const std::vector<Term> variables = variables_of(store_, conjunction); !variables.empty()) {
    return satisfiable_by_values(conjunction, variables.front());
  }
  return conjunction.atoms.empty() && conjunction.tests.empty() ? Truth::True : Truth::Unknown;
}

Truth TestEvaluator::satisfiable_by_rows(const Conjunction& rest, Term atom) {
  const Rows& rows = listing_.rows_of(atom);
  return some(listing_.look_up(rows, atom), [&](std::uint32_t row) {
    const auto next = matched(store_, rest, store_.children(atom), as_constants(rows[row]));
    return next ? satisfiable(*next) : Truth::False;
  });
}

/// The disjunction may be written as the negation of a conjunction.
Truth TestEvaluator::satisfiable_by_cases(const Conjunction& rest, Term disjunction) {
  const bool holds = store_.kind(disjunction) == Kind::Or;
  std::vector<Term> items = items_of(rest);
  items.push_back(disjunction);
  const std::vector<Term> variables = free_variables(store_, items);
  return some(store_.children(holds ? disjunction : opposite(store_, disjunction)), [&](Term each) {
    Conjunction next = rest;
    std::vector<Term> taken = variables;
    assume(next, each, holds, taken);
    return satisfiable(std::move(next));
  });
}

Truth TestEvaluator::satisfiable_by_values(const Conjunction& conjunction, Term variable) {
  return some(values_to_try(conjunction), [&](Term value) {
    return satisfiable(matched(store_, conjunction, {&variable, 1}, {&value, 1}).value());
  });
}

// Rules cannot tell apart the constants that they do not name. So in the open universe, those in
// use and one more stand for them all. Its name is part of the format, since calls can have it.
std::vector<Term> TestEvaluator::values_to_try(const Conjunction& conjunction) {
  if (slice_.universe().is_finite()) {
    return as_constants(slice_.universe().constants());
  }
  const std::vector<Term>& named = slice_.constants();
  std::vector<Term> in_use = items_of(conjunction);
  for (const auto& [variable, value] : conjunction.values) {
    in_use.push_back(value);
  }
  std::vector<Term> values = named;
  std::ranges::copy_if(subterms(store_, in_use, Kind::Constant), std::back_inserter(values),
                       [&](Term constant) { return !std::ranges::binary_search(named, constant); });
  Term other = store_.constant("other1");
  for (int number = 2; std::ranges::count(values, other) > 0; ++number) {
    other = store_.constant("other" + std::to_string(number));
  }
  values.push_back(other);
  return values;
}

}  // namespace udl::checker
