#include "solver/src/engine/clashes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/clauses/unifier.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

constexpr std::string_view clash_work = "the updates that can clash";

}  // namespace

Clashes::Clashes(Store& store, const FlatProgram& flat, const Dependencies& dependencies,
                 const Passes& passes, const Limits& limits)
    : store_(store), dependencies_(dependencies), passes_(passes) {
  std::optional<PassedConstants> passed;
  std::vector<std::vector<const Pattern*>> patterns_of_rule;
  for (const Rule& rule : flat.rules) {
    patterns_of_rule.emplace_back();
    for (const Term update : rule.body.updates) {
      limits.check_time(clash_work);
      if (!passed) {
        passed.emplace(store, flat, dependencies, limits);
      }
      patterns_of_rule.back().push_back(
          add_pattern(update, rule.body.test, passed->choices_in(rule, update)));
    }
  }
  for (auto& [key, pattern] : patterns_) {
    if (store.kind(pattern.update) == Kind::Insert) {
      find_opponents(pattern, limits);
    }
  }
  for (const Stratum& stratum : dependencies.strata()) {
    limits.check_time(clash_work);
    Reach reach{false, boost::dynamic_bitset<>(bits_), boost::dynamic_bitset<>(bits_)};
    if (!flat.test_predicates.contains(stratum.predicates.front())) {
      for (const std::size_t rule : stratum.rules) {
        add_reach(flat.rules[rule], patterns_of_rule[rule], reach);
      }
    }
    of_stratum_.push_back(std::move(reach));
  }
}

bool Clashes::has_updates(Symbol predicate) const {
  const Reach* const reach = reach_of(predicate);
  return reach != nullptr && reach->has_updates;
}

bool Clashes::can_be_inconsistent(Symbol predicate) const {
  const Reach* const reach = reach_of(predicate);
  return reach != nullptr && reach->updates.intersects(reach->opponents);
}

Carried Clashes::to_decide(std::span<const Symbol> predicates) const {
  Carried carried{Carried::Extent::Clashing, boost::dynamic_bitset<>(bits_)};
  for (const Symbol predicate : predicates) {
    if (!has_updates(predicate)) {
      continue;
    }
    if (!passes_.is_on(Pass::PruneUpdates)) {
      return {Carried::Extent::Everything};
    }
    passes_.fire(Pass::PruneUpdates);
    carried.opponents |= reach_of(predicate)->updates & reach_of(predicate)->opponents;
  }
  return carried.opponents.any() ? carried : Carried();
}

Carried Clashes::to_decide_conflicts(std::span<const Term> facts) const {
  Carried carried{Carried::Extent::Conflicting, boost::dynamic_bitset<>(bits_)};
  const auto add = [&](const Pattern& pattern) {
    if (pattern.bit) {
      carried.opponents.set(*pattern.bit);
    }
    return false;
  };
  for (const Term fact : facts) {
    any_match(Kind::Insert, fact, add);
    any_match(Kind::Delete, fact, add);
  }
  return carried;
}

Carried Clashes::share_of(Symbol predicate, const Carried& carried) const {
  if (!carried.any() || !has_updates(predicate)) {
    return {};
  }
  if (carried.extent == Carried::Extent::Everything) {
    return carried;
  }
  const Carried share{carried.extent, carried.opponents & reach_of(predicate)->opponents};
  return share.opponents.any() ? share : Carried();
}

bool Clashes::includes(const Carried& carried, Kind kind, Term atom) const {
  if (!carried.any() || carried.extent == Carried::Extent::Everything) {
    return carried.any();
  }
  return any_match(
      kind == Kind::Insert ? Kind::Delete : Kind::Insert, atom,
      [&](const Pattern& other) { return other.bit && carried.opponents[*other.bit]; });
}

const Clashes::Pattern* Clashes::add_pattern(Term update, Term test,
                                             const std::vector<Choices>& choices) {
  std::vector<Term> conditions = store_.conjuncts(test);
  std::erase_if(conditions, [&](Term literal) {
    return !is_comparison(store_, literal) ||
           !std::ranges::all_of(store_.free_variables(literal), [&](Term variable) {
             return store_.occurs_free(variable, update);
           });
  });
  const auto arguments = store_.children(update);
  // A flat rule's disequalities do not plainly fail, so there is a clause.
  clauses::Clause clause = clauses::to_clause(store_, {updated_atom(store_, update),
                                                       {.test = store_.conjunction(conditions)}})
                               .value_or(clauses::Clause());
  std::vector<Term> key(clause.head.begin(), clause.head.end());
  for (const clauses::Literal& literal : clause.body) {
    key.insert(key.end(), literal.arguments.begin(), literal.arguments.end());
  }
  const bool is_plain =
      conditions.empty() &&
      std::cmp_equal(std::ranges::count_if(arguments, is_variable), clause.names.size());
  const auto [entry, is_new] = patterns_.try_emplace(
      {store_.kind(update), store_.predicate(update), std::move(key), choices},
      Pattern{update, std::move(clause), choices, is_plain});
  if (is_new) {
    Side& side = sides_
                     .try_emplace({store_.kind(update), store_.predicate(update)},
                                  Side{constraints::PatternIndex(arguments.size())})
                     .first->second;
    side.index.add(arguments);
    side.patterns.push_back(&entry->second);
  }
  return &entry->second;
}

void Clashes::find_opponents(Pattern& insertion, const Limits& limits) {
  const auto unifies_with = [&](const Pattern& deletion) {
    limits.check_time(clash_work);
    return clauses::heads_unify(store_, insertion.clause, deletion.clause);
  };
  const auto bit_of = [this](Pattern& pattern) {
    return pattern.bit ? *pattern.bit : pattern.bit.emplace(bits_++);
  };
  limits.check_time(clash_work);
  any_match(Kind::Delete, insertion.update, [&](Pattern& deletion) {
    if (std::ranges::equal(insertion.choices, deletion.choices, overlap) &&
        ((insertion.is_plain && deletion.is_plain) || unifies_with(deletion))) {
      insertion.opponents.push_back(bit_of(deletion));
      deletion.opponents.push_back(bit_of(insertion));
    }
    return false;
  });
}

void Clashes::add_reach(const Rule& rule, std::span<const Pattern* const> patterns,
                        Reach& reach) const {
  for (const Pattern* const pattern : patterns) {
    reach.has_updates = true;
    if (pattern->bit && !reach.updates.test_set(*pattern->bit)) {
      for (const std::size_t opponent : pattern->opponents) {
        reach.opponents.set(opponent);
      }
    }
  }
  for (const Term atom : rule.body.atoms) {
    if (const Reach* const below = reach_of(store_.predicate(atom))) {
      reach.has_updates = reach.has_updates || below->has_updates;
      reach.updates |= below->updates;
      reach.opponents |= below->opponents;
    }
  }
}

bool Clashes::any_match(Kind kind, Term atom, Callback<bool(Pattern&)> accepts) const {
  const auto side = sides_.find({kind, store_.predicate(atom)});
  if (side == sides_.end()) {
    return false;
  }
  const auto matches =
      side->second.index.matching(store_.children(atom), constraints::Unknown::AnyConstant);
  for (auto row = matches.from(0); row; row = matches.from(*row + 1)) {
    if (accepts(*side->second.patterns[*row])) {
      return true;
    }
  }
  return false;
}

const Clashes::Reach* Clashes::reach_of(Symbol predicate) const {
  if (!dependencies_.is_intensional(predicate)) {
    return nullptr;
  }
  const std::size_t stratum = dependencies_.stratum_of(predicate);
  return stratum < of_stratum_.size() ? &of_stratum_[stratum] : nullptr;
}

void Clashes::show() const {
  passes_.show(Pass::PruneUpdates, [this] {
    std::string lines;
    for (const auto& [key, pattern] : patterns_) {
      if (!pattern.bit && passes_.is_on(Pass::PruneUpdates)) {
        lines += fmt::format("clashes with nothing: {}\n", to_string(store_, pattern.update));
      }
    }
    return lines;
  });
}

}  // namespace udl::engine
