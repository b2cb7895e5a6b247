// Containment is hard in general and no result depends on it, so each test has a few steps to
// succeed in.
#include "solver/src/unfolding/simplify.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "solver/src/tuning.hpp"

namespace udl::unfolding {
namespace {

/// Enough for a search that tries each pair of variables, and matches each time.
std::uint64_t allowance(const Clause& clause) {
  const std::uint64_t size =
      std::min<std::uint64_t>(clause.size(), tuning::longest_simplified_rule);
  return tuning::least_steps_to_simplify + 16 * size * size * size * size;
}

/// Whether a variable that still occurs would be left without an atom to bind it.
bool binds_alone(const Clause& clause, const Literal& atom) {
  return std::any_of(atom.arguments.begin(), atom.arguments.end(), [&](Term value) {
    if (!is_variable(value)) {
      return false;
    }
    bool occurs = clauses::mentions(clause.head, value);
    for (const Literal& other : clause.body) {
      if (&other != &atom && clauses::mentions(other.arguments, value)) {
        if (other.role() == Role::Atom) {
          return false;
        }
        occurs = true;
      }
    }
    return occurs;
  });
}

/// Drops each literal that is `worth_trying` and leaves a clause that `is_covered`. Atoms go last,
/// when the tests that needed their variables are gone. Returns whether any was dropped.
bool drop_literals(Clause& clause, Budget& budget, const auto& worth_trying,
                   const auto& is_covered) {
  const std::size_t size = clause.size();
  for (const bool atoms : {false, true}) {
    for (std::size_t index = clause.body.size(); index-- > 0 && !budget.gave_up();) {
      const Literal& literal = clause.body[index];
      if (is_update(literal.role()) || (literal.role() == Role::Atom) != atoms ||
          !worth_trying(literal) || (atoms && binds_alone(clause, literal))) {
        continue;
      }
      const auto place = clause.body.begin() + static_cast<std::ptrdiff_t>(index);
      Literal dropped = std::move(*place);
      if (const auto next = clause.body.erase(place); !is_covered(clause)) {
        clause.body.insert(next, std::move(dropped));
      }
    }
  }
  if (clause.size() < size) {
    drop_unused_variables(clause);
  }
  return clause.size() < size;
}

/// Whether some predicate is both needed and negated. If not, its atoms decide nothing.
bool disagree_on_atoms(const std::vector<Entry*>& entries) {
  std::set<Functor> functors;
  for (const Entry* entry : entries) {
    for (const Pattern::Count& count : entry->pattern.functors) {
      functors.insert(count.functor);
    }
  }
  return std::any_of(functors.begin(), functors.end(), [&](Functor functor) {
    return functor.role == Role::Negated && functors.contains({Role::Atom, functor.name});
  });
}

class Simplifier {
 public:
  Simplifier(Definition& definition, Subsumption& subsumption)
      : definition_(definition),
        subsumption_(subsumption),
        budget_(subsumption.budget()),
        splits_on_atoms_(disagree_on_atoms(definition.kept())) {}

  /// The longest go first, while the shorter ones are still there to cover them.
  void drop_rules() {
    std::vector<Entry*> entries = definition_.kept();
    std::stable_sort(entries.begin(), entries.end(), [](const Entry* left, const Entry* right) {
      return left->clause.size() < right->clause.size();
    });
    std::reverse(entries.begin(), entries.end());
    for (Entry* entry : entries) {
      const Budget::Attempt attempt(budget_, allowance(entry->clause));
      if (budget_.gave_up()) {
        return;
      }
      std::vector<Entry*> others = definition_.near(entry->clause);
      std::erase(others, entry);
      if (!others.empty() && is_covered(entry->clause, others)) {
        definition_.drop(*entry);
      }
    }
  }

  /// Returns whether any rule became shorter.
  bool shorten_rules() {
    bool shortened = false;
    for (Entry* entry : definition_.kept()) {
      const Budget::Attempt attempt(budget_, allowance(entry->clause));
      if (budget_.gave_up()) {
        break;
      }
      const std::vector<Entry*> all = definition_.near(entry->clause);
      Clause clause = entry->clause;
      if (drop_literals(
              clause, budget_, [](const Literal&) { return true; },
              [&](const Clause& shorter) { return is_covered(shorter, all); })) {
        definition_.rewrite(*entry, std::move(clause));
        shortened = true;
      }
    }
    return shortened;
  }

 private:
  bool is_covered(const Clause& clause, const std::vector<Entry*>& subsumers) {
    std::vector<const Pattern*> lenient;
    for (std::size_t i = 0; splits_on_atoms_ && i < subsumers.size(); ++i) {
      if (!subsumers[i]->lenient) {
        subsumers[i]->lenient = pattern_of(subsumers[i]->clause, budget_, Negation::Absent);
      }
      lenient.push_back(&*subsumers[i]->lenient);
    }
    return subsumption_.on_all_databases(clause, patterns_of(subsumers), lenient);
  }

  Definition& definition_;
  Subsumption& subsumption_;
  Budget& budget_;
  bool splits_on_atoms_;
};

}  // namespace

void drop_implied_literals(Clause& clause, Subsumption& subsumption) {
  // Only a literal with a local variable can be mapped to another of its functor.
  const auto may_be_implied = [&](const Literal& literal) {
    return literal.role() == Role::Differ ||
           (std::any_of(literal.arguments.begin(), literal.arguments.end(),
                        [&](Term value) {
                          return is_variable(value) && !clauses::mentions(clause.head, value);
                        }) &&
            std::count_if(clause.body.begin(), clause.body.end(), [&](const Literal& other) {
              return other.functor == literal.functor;
            }) > 1);
  };
  if (std::none_of(clause.body.begin(), clause.body.end(), [&](const Literal& literal) {
        return !is_update(literal.role()) && may_be_implied(literal);
      })) {
    return;
  }
  const Budget::Attempt attempt(subsumption.budget(), allowance(clause));
  const Pattern whole = pattern_of(clause, subsumption.budget());
  const Pattern* const subsumer = &whole;
  drop_literals(clause, subsumption.budget(), may_be_implied, [&](const Clause& shorter) {
    return subsumption.at_sight(shorter, {&subsumer, 1});
  });
}

Clauses simplified(Definition definition, Subsumption& subsumption) {
  definition.drop_lemmas();
  Simplifier simplifier(definition, subsumption);
  simplifier.drop_rules();
  if (simplifier.shorten_rules()) {
    simplifier.drop_rules();
  }
  return definition.take();
}

Clauses simplified(Clauses clauses, Subsumption& subsumption) {
  Definition definition(subsumption.budget());
  std::vector<std::size_t> order(clauses.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
    return clauses[left].size() < clauses[right].size();
  });
  for (const std::size_t serial : order) {
    Clause& clause = clauses[serial];
    if (!subsumption.at_sight(clause,
                              patterns_of(definition.near(clause, tuning::most_subsumers))) &&
        subsumption.is_solvable(clause)) {
      drop_implied_literals(clause, subsumption);
      definition.add(std::move(clause), serial);
    }
  }
  return simplified(std::move(definition), subsumption);
}

}  // namespace udl::unfolding
