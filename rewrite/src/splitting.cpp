// Counts where variables occur. Ties go by the order of terms, so all stores give the same proof.
#include "rewrite/src/splitting.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/rewriter.hpp"
#include "rewrite/src/membership.hpp"

namespace udl::rewrite {
namespace {

/// Calls `visit` with each literal below a junction, and the kind of the junction that holds it.
template <class Visit>
void for_each_literal(const Store& store, Term junction, const Visit& visit) {
  const Kind kind = store.kind(junction);
  for (const Term operand : store.children(junction)) {
    if (is_junction(store.kind(operand))) {
      for_each_literal(store, operand, visit);
    } else {
      visit(operand, kind);
    }
  }
}

struct Usage {
  /// The rows that some value of the variable does away with: `X = c, ...` and `X != c ; ...`.
  std::size_t rows = 0;
  /// Its equations and memberships.
  std::vector<Term> tests{};
};

/// Many rows first, as in a table's first column. Without rows, the fewest values first.
bool is_better(const Store& store, const std::pair<const Term, Usage>& one,
               const std::pair<const Term, Usage>& other) {
  if (one.second.rows != other.second.rows) {
    return one.second.rows > other.second.rows;
  }
  if (one.second.tests.size() != other.second.tests.size()) {
    return one.second.tests.size() < other.second.tests.size();
  }
  return store.less(one.first, other.first);
}

Split split_on(Store& store, Term formula, Term variable, std::vector<Term> tests) {
  const Term first = tests.front();
  std::erase_if(tests, [&](Term test) { return is_variable(store.children(test)[1]); });
  if (tests.empty()) {
    return {.condition = first};
  }
  const auto is_its_set = [&](Term conjunct) {
    return is_membership(store, conjunct) && element_of(store, conjunct) == variable;
  };
  if (has_membership(store, tests) || std::ranges::any_of(store.conjuncts(formula), is_its_set)) {
    sort_unique(store, tests);
    return {.condition = halving(store, formula, variable, tests)};
  }
  std::vector<Term> values;
  for (const Term equation : tests) {
    values.push_back(store.children(equation)[1]);
  }
  sort_unique(store, values);
  values.resize((values.size() + 1) / 2);
  return {equals_any(store, variable, values), variable, values};
}

}  // namespace

Core hard_core(Store& store, const Universe& universe, Term formula) {
  const auto conjuncts = store.conjuncts(formula);
  boost::unordered_flat_set<Term> tied;
  boost::unordered_flat_map<Term, std::size_t> degrees;
  boost::unordered_flat_set<Term> confined;
  for (const Term conjunct : conjuncts) {
    if (is_membership(store, conjunct)) {
      confined.insert(element_of(store, conjunct));
    } else if (!is_comparison(store, conjunct)) {
      const auto variables = store.free_variables(conjunct);
      tied.insert(variables.begin(), variables.end());
    } else if (store.kind(conjunct) == Kind::Not) {
      for (const Term side : store.children(unsigned_part(store, conjunct))) {
        ++degrees[side];
      }
    }
  }
  const auto is_loose = [&](Term side) {
    return is_variable(side) && !tied.contains(side) && !confined.contains(side) &&
           (!universe.is_finite() || degrees[side] < universe.constants().size());
  };
  const auto is_alone = [&](Term element) {
    return !tied.contains(element) && !degrees.contains(element);
  };
  std::vector<Term> hard;
  std::vector<Term> easy;
  for (const Term conjunct : conjuncts) {
    const bool is_easy =
        store.kind(conjunct) == Kind::Equal ||
        (is_membership(store, conjunct) && is_alone(element_of(store, conjunct))) ||
        (is_comparison(store, conjunct) &&
         std::ranges::any_of(store.children(unsigned_part(store, conjunct)), is_loose));
    (is_easy ? easy : hard).push_back(conjunct);
  }
  return {easy.empty() ? formula : store.conjunction(hard), store.conjunction(easy)};
}

std::optional<Split> choose_split(Store& store, Term formula) {
  boost::unordered_flat_map<Term, Usage> usages;
  std::optional<Term> atom;
  const auto count = [&](Term literal, Kind holder) {
    const Term atomic = unsigned_part(store, literal);
    if (store.kind(atomic) == Kind::Atom) {
      atom = atom.value_or(atomic);
      return;
    }
    for (const Term side : store.children(atomic)) {
      if (is_variable(side)) {
        Usage& usage = usages[side];
        usage.rows += (atomic == literal) == (holder == Kind::And) ? 1 : 0;
        usage.tests.push_back(atomic);
      }
    }
  };
  for (const Term conjunct : store.conjuncts(formula)) {
    if (store.kind(conjunct) == Kind::Or) {
      for_each_literal(store, conjunct, count);
    }
  }
  if (usages.empty()) {
    return atom ? std::optional(Split{.condition = *atom}) : std::nullopt;
  }
  const auto best = std::min_element(usages.begin(), usages.end(), [&](auto& one, auto& other) {
    return is_better(store, one, other);
  });
  return split_on(store, formula, best->first, best->second.tests);
}

std::optional<Term> most_constrained_variable(const Store& store, std::span<const Term> literals) {
  boost::unordered_flat_map<Term, std::size_t> weights;
  std::optional<Term> best;
  std::size_t most = 0;
  for (const Term literal : literals) {
    const auto leaves = store.children(unsigned_part(store, literal));
    // A constant has already cost the variable a value, which counts for more than a neighbour.
    const std::size_t weight = std::ranges::any_of(leaves, is_constant) ? literals.size() : 1;
    for (const Term leaf : leaves) {
      if (is_variable(leaf) && (weights[leaf] += weight) > most) {
        most = weights[leaf];
        best = leaf;
      }
    }
  }
  return best;
}

std::vector<Term> other_values(const Store& store, Term formula, Term variable,
                               std::span<const Term> values) {
  boost::unordered_flat_set<Term> seen(values.begin(), values.end());
  std::vector<Term> others;
  for_each_literal(store, formula, [&](Term literal, Kind) {
    const auto sides = store.children(unsigned_part(store, literal));
    if (is_comparison(store, literal) && sides[0] == variable && is_constant(sides[1]) &&
        seen.insert(sides[1]).second) {
      others.push_back(sides[1]);
    }
  });
  return others;
}

Term equals_any(Store& store, Term variable, std::span<const Term> terms) {
  std::vector<Term> equations(terms.size());
  std::ranges::transform(terms, equations.begin(),
                         [&](Term term) { return store.equal(variable, term); });
  return store.disjunction(equations);
}

}  // namespace udl::rewrite
