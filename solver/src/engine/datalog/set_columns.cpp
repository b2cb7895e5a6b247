#include "solver/src/engine/datalog/set_columns.hpp"

#include <algorithm>
#include <compare>
#include <vector>

namespace udl::datalog {
namespace {

/// The reasons for a column, the strongest first.
struct Merit {
  /// Recursive atoms that hand the column to the head and to no other atom.
  std::size_t recursions = 0;
  /// The rows of other atoms whose sets already hold it.
  std::size_t ready_rows = 0;
  /// Rules in which an atom gives it, rather than a constant or a computation.
  std::size_t variables = 0;

  auto operator<=>(const Merit&) const = default;
};

void add_merit(Merit& merit, const Rule& rule, Word column,
               std::span<const StoredRelation> relations,
               std::span<const std::size_t> component_of) {
  const Register variable = rule.head.arguments[column];
  if (!rule.is_variable(variable) || rule.head.count(variable) > 1) {
    return;
  }
  const auto has_it = [&](const Literal& literal) { return literal.count(variable) > 0; };
  const auto atoms = std::count_if(rule.positive.begin(), rule.positive.end(), has_it);
  merit.variables += atoms > 0 ? 1 : 0;
  for (const Literal& literal : rule.positive) {
    if (literal.count(variable) != 1) {
      continue;
    }
    const Word source = literal.column_of(variable);
    const Layout* layout = relations[literal.relation].primary_layout();
    const bool in_sets = layout != nullptr && layout->values[0] == source;
    if (component_of[literal.relation] != component_of[rule.head.relation]) {
      merit.ready_rows += in_sets ? relations[literal.relation].size() : 0;
    } else if (literal.relation == rule.head.relation ? source == column
                                                      : in_sets || layout == nullptr) {
      merit.recursions += atoms == 1 ? 1 : 0;
    }
  }
}

}  // namespace

std::size_t choose_set_column(std::size_t relation, std::span<const Rule* const> rules,
                              std::span<const StoredRelation> relations,
                              std::span<const std::size_t> component_of) {
  const std::size_t arity = relations[relation].arity();
  std::size_t best = 0;
  Merit best_merit;
  for (Word column = 0; arity > 1 && column < arity; ++column) {
    Merit merit;
    for (const Rule* rule : rules) {
      add_merit(merit, *rule, column, relations, component_of);
    }
    if (merit >= best_merit) {
      best = column;
      best_merit = merit;
    }
  }
  return best;
}

}  // namespace udl::datalog
