// The order of the search affects its speed and what it looks up, but never what it finds.
#include "kernel/src/checker/answers/search.hpp"

namespace udl::grounding {

std::vector<Term> clashes_in(Store& store, std::vector<Term>& updates) {
  std::ranges::sort(updates);
  updates.erase(std::unique(updates.begin(), updates.end()), updates.end());
  std::vector<Term> clashes;
  std::ranges::copy_if(updates, std::back_inserter(clashes), [&](Term update) {
    return store.kind(update) == Kind::Insert &&
           std::ranges::binary_search(
               updates, store.deletion(store.predicate(update), store.children(update)));
  });
  return clashes;
}

Term masked(Store& store, Term atom, const std::vector<bool>& shape) {
  std::vector<Term> arguments(shape.size());
  const auto mask = [&](Term argument, bool kept) {
    return kept ? argument : store.variable("_0");
  };
  std::ranges::transform(store.children(atom), shape, arguments.begin(), mask);
  return store.with_children(atom, arguments);
}

std::optional<Partial> Search::begin(const Rule& rule, Term call) {
  Partial partial{free_variables(store_, parts_of(rule)), rule.body.atoms,
                  store_.conjuncts(rule.body.test), false};
  const bool matches = bind(partial, store_.children(rule.head), store_.children(call));
  return matches ? std::optional(std::move(partial)) : std::nullopt;
}

bool Search::bind(Partial& partial, std::span<const Term> leaves, std::span<const Term> values) {
  Substitution made;
  for (std::size_t at = 0; at < leaves.size(); ++at) {
    const Term leaf = substitute(store_, leaves[at], made);
    if (is_constant(values[at]) && is_variable(leaf)) {
      partial.values.push_back(made.emplace_back(leaf, values[at]));
      std::erase(partial.open, leaf);
    } else if (is_constant(values[at]) && leaf != values[at]) {
      return false;
    }
  }
  const auto put_in = [&](Term term) { return substitute(store_, term, made); };
  std::ranges::transform(partial.atoms, partial.atoms.begin(), put_in);
  std::ranges::transform(partial.tests, partial.tests.begin(), put_in);
  return true;
}

void Search::assume(Partial& partial, Term formula, bool holds) {
  const Kind kind = store_.kind(formula);
  const auto children = store_.children(formula);
  if (kind == Kind::Not || kind == (holds ? Kind::And : Kind::Or)) {
    for (const Term child : children) {
      assume(partial, child, kind == Kind::Not ? !holds : holds);
    }
  } else if (kind == (holds ? Kind::Exists : Kind::Forall)) {
    partial.open.push_back(fresh_variable(store_, children[0], partial.open));
    assume(partial, substitute(store_, children[1], {{children[0], partial.open.back()}}), holds);
  } else {
    (holds && kind == Kind::Atom ? partial.atoms : partial.tests)
        .push_back(holds ? formula : store_.negation(formula));
  }
}

Truth Search::settle(Partial& partial) {
  const auto is_ready = [&](Term test) {
    return store_.kind(test) == Kind::Equal ? is_constant(store_.children(test)[1])
                                            : store_.free_variables(test).empty();
  };
  while (partial.so_far != Truth::False && std::ranges::any_of(partial.tests, is_ready)) {
    const Term test = *std::ranges::find_if(partial.tests, is_ready);
    std::erase(partial.tests, test);
    if (const auto sides = store_.children(test); store_.kind(test) != Kind::Equal) {
      Partial denial;
      assume(denial, test, false);
      const Truth denied = solve(std::move(denial), [](const Partial&) { return Truth::True; });
      partial.so_far = std::min(partial.so_far, static_cast<Truth>(2 - static_cast<int>(denied)));
    } else if (!bind(partial, sides.first(1), sides.last(1))) {
      partial.so_far = Truth::False;
    }
  }
  return partial.so_far;
}

// A call is taken to have one answer if it is ground, a few if it has a constant, or else many.
// Facts with no constant to go by count for more, since they would demand what the goal does not.
std::optional<Term> Search::take_atom(Partial& partial) {
  std::vector<std::pair<std::size_t, std::size_t>> costs;
  for (std::size_t at = 0; at < partial.atoms.size(); ++at) {
    const Term atom = partial.atoms[at];
    const bool has_constant = std::ranges::any_of(store_.children(atom), is_constant);
    if (!part_.derives(store_, atom)) {
      costs.emplace_back(look_up(*rows_of(atom), atom).size() * (has_constant ? 1 : 64), at);
    } else if (offers(atom)) {
      costs.emplace_back(is_ground(store_, atom) ? 1 : has_constant ? 32 : SIZE_MAX, at);
    }
  }
  if (costs.empty()) {
    return std::nullopt;
  }
  const Term best = partial.atoms[std::ranges::min(costs).second];
  std::erase(partial.atoms, best);
  return best;
}

std::span<const std::uint32_t> Search::look_up(const Rows& rows, Term atom) {
  const auto arguments = store_.children(atom);
  const auto key_of = [&](const auto& cell) {
    std::size_t key = 0;
    for (std::size_t at = 0; at < arguments.size(); ++at) {
      boost::hash_combine(key, is_constant(arguments[at]) ? cell(at) : Symbol{});
    }
    return key;
  };
  const auto [index, is_new] = indexes_.try_emplace({&rows, shape_of(atom)});
  for (std::uint32_t row = 0; is_new && row < rows.size(); ++row) {
    index->second[key_of([&](std::size_t at) { return rows[row][at]; })].push_back(row);
  }
  const auto found = index->second.find(key_of([&](auto at) { return symbol_of(arguments[at]); }));
  return found == index->second.end() ? std::span<const std::uint32_t>() : found->second;
}

const Rows* Search::rows_of(Term atom) {
  const auto stored = part_.facts.find(store_.predicate(atom));
  const Rows* const facts = stored == part_.facts.end() ? &no_rows_ : &stored->second;
  return part_.derives(store_, atom) ? read(atom) : facts;
}

const std::vector<Term>& Search::named() {
  if (!named_) {
    Program needed{.facts = part_.facts};
    for (const auto& [predicate, rules] : part_.rules) {
      std::ranges::transform(rules, std::back_inserter(needed.rules), [](auto* at) { return *at; });
    }
    std::ranges::sort(named_.emplace(as_constants(constants_of(store_, needed))));
  }
  return *named_;
}

std::vector<Term> Search::domain(const Partial& partial) {
  if (part_.universe.is_finite()) {
    return as_constants(part_.universe.constants());
  }
  std::vector<Term> used = parts_of(Body{partial.atoms, partial.tests});
  std::ranges::transform(partial.values, std::back_inserter(used), &std::pair<Term, Term>::second);
  used = subterms(store_, used, Kind::Constant);
  std::erase_if(used, [&](Term constant) { return std::ranges::binary_search(named(), constant); });
  used.insert(used.begin(), named().begin(), named().end());
  Term other = store_.constant("other1");
  for (int number = 2; std::ranges::count(used, other) > 0; ++number) {
    other = store_.constant("other" + std::to_string(number));
  }
  used.push_back(other);
  return used;
}

Truth Search::solve(Partial partial, const std::function<Truth(const Partial&)>& visit) {
  limits_.check_time("the instances of a rule");
  Truth best = Truth::False;
  const auto try_each = [&](const auto& choices, const auto& choose) {
    for (auto choice = choices.begin(); choice != choices.end() && best != Truth::True; ++choice) {
      Partial next = partial;
      best = choose(next, *choice) ? std::max(best, solve(std::move(next), visit)) : best;
    }
    return best;
  };
  if (settle(partial) == Truth::False) {
    return Truth::False;
  }
  if (const std::optional<Term> atom = take_atom(partial)) {
    const Rows* const rows = rows_of(*atom);
    const auto join = [&](Partial& next, std::uint32_t row) {
      return bind(next, store_.children(*atom), as_constants((*rows)[row]));
    };
    return rows == nullptr ? Truth::Unknown : try_each(look_up(*rows, *atom), join);
  }
  const auto split = std::ranges::find_if(partial.tests, [&](Term test) {
    return store_.kind(test) == Kind::Or || store_.kind(opposite(store_, test)) == Kind::And;
  });
  if (partial.in_test && split != partial.tests.end()) {
    const bool holds = store_.kind(*split) == Kind::Or;
    const auto cases = store_.children(holds ? *split : opposite(store_, *split));
    partial.tests.erase(split);
    return try_each(cases, [&](auto& next, Term each) { return assume(next, each, holds), true; });
  }
  std::vector<Term> open = free_variables(store_, parts_of(Body{partial.atoms, partial.tests}));
  open = open.empty() && !partial.in_test ? partial.open : open;
  if (open.empty() && partial.atoms.empty()) {
    return partial.so_far == Truth::True ? visit(partial) : Truth::Unknown;
  }
  // A rule's own variable reaches its answers, so no list of constants can stand for them all.
  if (open.empty() || (!partial.in_test && !part_.universe.is_finite())) {
    stuck_at_ = parts_of(Body{partial.atoms, open}).front();
    return Truth::Unknown;
  }
  const auto assign = [&](Partial& next, Term at) {
    return bind(next, {open.data(), 1}, {&at, 1});
  };
  return try_each(domain(partial), assign);
}

}  // namespace udl::grounding
