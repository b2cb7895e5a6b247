// T^c (Definition 2) as the paper iterates it: on the whole program, and with nothing simplified.
#include <algorithm>
#include <set>
#include <utility>

#include "solver/internal/unfolding.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/unfolding/subsumption.hpp"
#include "solver/src/unfolding/unfold.hpp"

namespace udl::unfolding {
namespace {

class Consequence {
 public:
  Consequence(Store& store, const Program& program, const Limits& limits)
      : store_(store), budget_(store, limits), subsumption_(program.universe, budget_) {
    std::set<Symbol> intensional;
    for (const Rule& rule : program.rules) {
      if (intensional.insert(store.predicate(rule.head)).second) {
        predicates_.push_back(store.predicate(rule.head));
      }
    }
    for (const Rule& rule : program.rules) {
      if (auto clause = canonical_clause(store, rule,
                                         [&](Symbol name) { return intensional.contains(name); })) {
        sources_[clause->predicate].push_back(std::move(*clause));
      }
    }
  }

  Unfolded apply(const Unfolded& known, std::size_t round) {
    std::map<Symbol, Callees> callees;
    for (const auto& [predicate, clauses] : known) {
      callees[predicate] = callees_in(clauses);
    }
    Unfolded next;
    for (const Symbol predicate : predicates_) {
      budget_.turn_to(predicate, round);
      Definition definition(budget_);
      for (const Clause& source : sources_[predicate]) {
        std::vector<const Callees*> choices;
        for (const Symbol called : called_by(source)) {
          choices.push_back(&callees[called]);
        }
        unfold(store_, source, choices, budget_,
               [&](Clause clause) { add_if_new(definition, std::move(clause)); });
      }
      next[predicate] = definition.take();
    }
    for (const auto& [predicate, clauses] : next) {
      budget_.remove_rules(clauses);
    }
    return next;
  }

  std::vector<Rule> rules_of(const Unfolded& unfolded) {
    std::vector<Rule> rules;
    for (std::size_t i = 0; i < predicates_.size() && !unfolded.empty(); ++i) {
      for (const Clause& clause : unfolded.at(predicates_[i])) {
        rules.push_back(to_rule(store_, clause));
      }
    }
    return rules;
  }

 private:
  void add_if_new(Definition& definition, Clause clause) {
    if (!subsumption_.is_solvable(clause)) {
      return;
    }
    const std::vector<Entry*> near = definition.near(clause);
    Entry& added = definition.add(std::move(clause), ++serial_);
    const auto maps_into = [this](const Entry& from, const Entry& into) {
      const Pattern* const subsumer = &from.pattern;
      return subsumption_.at_sight(into.whole, {&subsumer, 1});
    };
    if (std::any_of(near.begin(), near.end(), [&](const Entry* old) {
          return old->clause.size() == added.clause.size() && maps_into(*old, added) &&
                 maps_into(added, *old);
        })) {
      definition.drop(added);
    }
  }

  Store& store_;
  Budget budget_;
  Subsumption subsumption_;
  std::vector<Symbol> predicates_;
  Unfolded sources_;
  std::size_t serial_ = 0;
};

}  // namespace

std::vector<Rule> step(Store& store, const Program& program, std::span<const Rule> known,
                       const Limits& limits) {
  Unfolded clauses;
  for (const Rule& rule : known) {
    if (std::optional<Clause> clause = canonical_clause(store, rule, calls_none)) {
      clauses[clause->predicate].push_back(std::move(*clause));
    }
  }
  Consequence consequence(store, program, limits);
  return consequence.rules_of(consequence.apply(clauses, 1));
}

Program rounds(Store& store, const Program& program, std::size_t count, const Limits& limits) {
  Consequence consequence(store, program, limits);
  Unfolded known;
  for (std::size_t round = 1; round <= count; ++round) {
    Unfolded next = consequence.apply(known, round);
    if (next == known) {
      break;
    }
    known = std::move(next);
  }
  return {.universe = program.universe, .rules = consequence.rules_of(known)};
}

}  // namespace udl::unfolding
