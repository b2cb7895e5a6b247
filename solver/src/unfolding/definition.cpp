// Every clause that a definition holds counts towards the size limit.
#include "solver/src/unfolding/definition.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "kernel/internal/substitution.hpp"

namespace udl::unfolding {
namespace {

/// The head and a hash of the updates, if all are ground. Clauses with different keys never cover
/// each other.
std::optional<Arguments> ground_key(const Clause& clause) {
  if (std::any_of(clause.head.begin(), clause.head.end(), is_variable)) {
    return std::nullopt;
  }
  std::uint32_t updates = 0;
  for (const Literal& literal : clause.body) {
    if (!is_update(literal.role())) {
      continue;
    }
    std::uint32_t hash = 2 * literal.functor.name + (literal.role() == Role::Insert ? 1 : 0);
    for (const Term value : literal.arguments) {
      if (is_variable(value)) {
        return std::nullopt;
      }
      hash = hash * 1'000'003 + static_cast<std::uint32_t>(value);
    }
    updates += hash * (hash >> 7U | 1U);
  }
  Arguments key = clause.head;
  key.push_back(Term{updates});
  return key;
}

/// Calls the formula's free variables `_P0`, `_P1`... That may change their order.
void abstract(Store& store, Literal& literal) {
  Substitution parameters;
  std::map<Term, Term> argument_for;
  for (const Term variable : store.free_variables(literal.formula())) {
    const Term parameter = store.variable("_P" + std::to_string(parameters.size()));
    argument_for[parameter] = literal.arguments[parameters.size()];
    parameters.emplace_back(variable, parameter);
  }
  const Term formula = substitute(store, literal.formula(), parameters);
  literal = {{Role::Formula, static_cast<std::uint32_t>(formula)}};
  for (const Term parameter : store.free_variables(formula)) {
    literal.arguments.push_back(argument_for[parameter]);
  }
}

}  // namespace

std::optional<Clause> canonical_clause(Store& store, const Rule& rule,
                                       const clauses::IsCalled& is_called) {
  std::optional<Clause> clause = clauses::to_clause(store, rule, is_called);
  if (!clause) {
    return std::nullopt;
  }
  for (Literal& literal : clause->body) {
    if (literal.role() == Role::Formula) {
      abstract(store, literal);
    }
  }
  tidy(*clause);
  return clause;
}

std::vector<Entry*>& Definition::group_of(const Clause& clause) {
  const std::optional<Arguments> key = ground_key(clause);
  return key ? ground_[*key] : others_;
}

void Definition::prepare(Entry& entry, Clause clause) {
  budget_->add_rule(clause.size());
  budget_->spend(64 + 16 * clause.size());
  entry.whole = Subject(clause);
  entry.pattern = pattern_of(clause, *budget_);
  entry.lenient.reset();
  entry.clause = std::move(clause);
}

Entry& Definition::add(Clause clause, std::size_t serial, Entry::State state) {
  Entry& entry = *entries_.emplace_back(std::make_unique<Entry>());
  entry.serial = serial;
  entry.state = state;
  group_of(clause).push_back(&entry);
  prepare(entry, std::move(clause));
  return entry;
}

void Definition::rewrite(Entry& entry, Clause clause) {
  budget_->remove_rule(entry.clause.size());
  prepare(entry, std::move(clause));
}

// The clause stays, because the round under way may still be unfolding it.
void Definition::drop(Entry& entry) {
  budget_->remove_rule(entry.clause.size());
  std::erase(group_of(entry.clause), &entry);
  entry.state = Entry::State::Dropped;
  entry.whole = {};
  entry.pattern = {};
  entry.lenient.reset();
}

std::vector<Entry*> Definition::near(const Clause& clause, std::size_t most) const {
  std::vector<Entry*> entries;
  const auto add = [&](const std::vector<Entry*>& group) {
    const auto part = std::span(group).first(std::min(group.size(), most - entries.size()));
    entries.insert(entries.end(), part.begin(), part.end());
  };
  add(others_);
  const std::optional<Arguments> key = ground_key(clause);
  const auto [first, last] =
      key ? ground_.equal_range(*key) : std::pair(ground_.begin(), ground_.end());
  for (auto group = first; group != last && entries.size() < most; ++group) {
    add(group->second);
  }
  budget_->spend(entries.size());
  return entries;
}

std::vector<Entry*> Definition::kept() const {
  budget_->spend(entries_.size());
  std::vector<Entry*> entries;
  for (const auto& entry : entries_) {
    if (entry->state == Entry::State::Kept) {
      entries.push_back(entry.get());
    }
  }
  std::sort(entries.begin(), entries.end(),
            [](const Entry* left, const Entry* right) { return left->serial < right->serial; });
  return entries;
}

void Definition::drop_lemmas() {
  for (const auto& entry : entries_) {
    if (entry->state == Entry::State::Lemma) {
      drop(*entry);
    }
  }
}

void Definition::forget_dropped() {
  std::erase_if(entries_, [](const auto& entry) { return entry->state == Entry::State::Dropped; });
}

Clauses Definition::take() {
  drop_lemmas();
  Clauses clauses;
  for (Entry* entry : kept()) {
    clauses.push_back(std::move(entry->clause));
  }
  return clauses;
}

std::vector<const Pattern*> patterns_of(const std::vector<Entry*>& entries) {
  std::vector<const Pattern*> patterns;
  patterns.reserve(entries.size());
  for (const Entry* entry : entries) {
    patterns.push_back(&entry->pattern);
  }
  return patterns;
}

}  // namespace udl::unfolding
