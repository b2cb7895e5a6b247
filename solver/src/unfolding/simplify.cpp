// Containment is hard in general and no result depends on it, so each test has a few steps to
// succeed in.
#include "solver/src/unfolding/simplify.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

namespace udl::unfolding {
namespace {

/// Enough for a search that tries each pair of variables, and matches each time.
std::uint64_t allowance(const Clause& clause) {
  const std::uint64_t size = std::min<std::uint64_t>(clause.size(), 64);
  return 20'000 + 16 * size * size * size * size;
}

/// Whether a variable that still occurs would be left without an atom to bind it.
bool binds_alone(const Clause& clause, const Literal& atom) {
  return std::any_of(atom.arguments.begin(), atom.arguments.end(), [&](Value value) {
    if (!is_open(value)) {
      return false;
    }
    bool occurs = mentions(clause.head, value);
    for (const Literal& other : clause.body) {
      if (&other != &atom && mentions(other.arguments, value)) {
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
bool drop_literals(Clause& clause, Effort& effort, const auto& worth_trying,
                   const auto& is_covered) {
  const std::size_t size = clause.size();
  for (const bool atoms : {false, true}) {
    for (std::size_t index = clause.body.size(); index-- > 0 && !effort.gave_up();) {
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
  std::set<Relation> relations;
  for (const Entry* entry : entries) {
    for (const Pattern::Use& use : entry->pattern.relations) {
      relations.insert(use.relation);
    }
  }
  return std::any_of(relations.begin(), relations.end(), [&](Relation relation) {
    return relation.role == Role::Negated && relations.contains({Role::Atom, relation.name});
  });
}

class Simplifier {
 public:
  Simplifier(Definition& definition, Cover& cover)
      : definition_(definition),
        cover_(cover),
        effort_(cover.effort()),
        splits_on_atoms_(disagree_on_atoms(definition.kept())) {}

  /// The longest go first, while the shorter ones are still there to cover them.
  void drop_rules() {
    std::vector<Entry*> entries = definition_.kept();
    std::stable_sort(entries.begin(), entries.end(), [](const Entry* left, const Entry* right) {
      return left->clause.size() < right->clause.size();
    });
    std::reverse(entries.begin(), entries.end());
    for (Entry* entry : entries) {
      const Effort::Attempt attempt(effort_, allowance(entry->clause));
      if (effort_.gave_up()) {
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
      const Effort::Attempt attempt(effort_, allowance(entry->clause));
      if (effort_.gave_up()) {
        break;
      }
      const std::vector<Entry*> all = definition_.near(entry->clause);
      Clause clause = entry->clause;
      if (drop_literals(
              clause, effort_, [](const Literal&) { return true; },
              [&](const Clause& shorter) { return is_covered(shorter, all); })) {
        definition_.rewrite(*entry, std::move(clause));
        shortened = true;
      }
    }
    return shortened;
  }

 private:
  bool is_covered(const Clause& clause, const std::vector<Entry*>& rivals) {
    std::vector<const Pattern*> lenient;
    for (std::size_t i = 0; splits_on_atoms_ && i < rivals.size(); ++i) {
      if (!rivals[i]->lenient) {
        rivals[i]->lenient = pattern_of(rivals[i]->clause, effort_, Negation::Absent);
      }
      lenient.push_back(&*rivals[i]->lenient);
    }
    return cover_.on_all_databases(clause, patterns_of(rivals), lenient);
  }

  Definition& definition_;
  Cover& cover_;
  Effort& effort_;
  bool splits_on_atoms_;
};

}  // namespace

void drop_implied_literals(Clause& clause, Cover& cover) {
  // Only a literal with a local variable can be mapped to another of its relation.
  const auto may_be_implied = [&](const Literal& literal) {
    return literal.role() == Role::Differ ||
           (std::any_of(
                literal.arguments.begin(), literal.arguments.end(),
                [&](Value value) { return is_open(value) && !mentions(clause.head, value); }) &&
            std::count_if(clause.body.begin(), clause.body.end(), [&](const Literal& other) {
              return other.relation == literal.relation;
            }) > 1);
  };
  if (std::none_of(clause.body.begin(), clause.body.end(), [&](const Literal& literal) {
        return !is_update(literal.role()) && may_be_implied(literal);
      })) {
    return;
  }
  const Effort::Attempt attempt(cover.effort(), allowance(clause));
  const Pattern whole = pattern_of(clause, cover.effort());
  const Pattern* const rival = &whole;
  drop_literals(clause, cover.effort(), may_be_implied,
                [&](const Clause& shorter) { return cover.at_sight(shorter, {&rival, 1}); });
}

Clauses simplified(Definition definition, Cover& cover) {
  definition.drop_lemmas();
  Simplifier simplifier(definition, cover);
  simplifier.drop_rules();
  if (simplifier.shorten_rules()) {
    simplifier.drop_rules();
  }
  return definition.take();
}

Clauses simplified(Clauses clauses, Cover& cover) {
  Definition definition(cover.effort());
  std::vector<std::size_t> order(clauses.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::size_t left, std::size_t right) {
    return clauses[left].size() < clauses[right].size();
  });
  for (const std::size_t serial : order) {
    Clause& clause = clauses[serial];
    if (!cover.at_sight(clause, patterns_of(definition.near(clause, most_compared))) &&
        cover.is_solvable(clause)) {
      drop_implied_literals(clause, cover);
      definition.add(std::move(clause), serial);
    }
  }
  return simplified(std::move(definition), cover);
}

}  // namespace udl::unfolding
