#include "solver/src/engine/datalog/set_columns.hpp"

#include <algorithm>
#include <compare>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

constexpr std::size_t plenty = tuning::fewest_values_for_sets;

/// The reasons for a column, the strongest first.
struct ColumnScore {
  /// How many values it can have, up to `plenty`.
  std::size_t values = 0;
  /// Recursive atoms that hand it to the head and to no other atom.
  std::size_t recursions = 0;
  /// The rows of other atoms whose sets already hold it.
  std::size_t ready_rows = 0;
  /// Rules in which an atom gives it, rather than a constant or a computation.
  std::size_t variables = 0;

  auto operator<=>(const ColumnScore&) const = default;
};

class ColumnScorer {
 public:
  ColumnScorer(std::span<const StoredRelation> relations, std::span<const std::size_t> component_of)
      : relations_(relations), component_of_(component_of) {}

  void add(ColumnScore& score, const Rule& rule, Word column) const {
    // Keys tend to come first, so looked-up rows are content with the last column.
    if (rule.lookup != nullptr) {
      return;
    }
    score.values = std::min(plenty, score.values + new_values(rule, column));
    const Register variable = rule.head.arguments[column];
    if (!rule.is_variable(variable) || rule.head.count(variable) > 1) {
      return;
    }
    const auto has_it = [&](const Literal& literal) { return literal.count(variable) > 0; };
    const auto atoms = std::count_if(rule.positive.begin(), rule.positive.end(), has_it);
    score.variables += atoms > 0 ? 1 : 0;
    for (const Literal& literal : rule.negative) {
      score.ready_rows += ready_rows(rule, literal, variable);
    }
    for (const Literal& literal : rule.positive) {
      score.ready_rows += ready_rows(rule, literal, variable);
      score.recursions += atoms == 1 && hands_on(rule, literal, column) ? 1U : 0U;
    }
  }

 private:
  [[nodiscard]] bool is_recursive(const Rule& rule, const Literal& literal) const {
    return component_of_[literal.relation] == component_of_[rule.head.relation];
  }

  [[nodiscard]] bool has_in_sets(const Literal& literal, Register variable) const {
    const Layout* layout = relations_[literal.relation].primary_layout();
    return literal.count(variable) == 1 && layout != nullptr &&
           layout->values[0] == literal.column_of(variable);
  }

  [[nodiscard]] std::size_t ready_rows(const Rule& rule, const Literal& literal,
                                       Register variable) const {
    const bool ready = !is_recursive(rule, literal) && has_in_sets(literal, variable);
    return ready ? relations_[literal.relation].size() : 0;
  }

  [[nodiscard]] bool hands_on(const Rule& rule, const Literal& literal, Word column) const {
    const Register variable = rule.head.arguments[column];
    if (!is_recursive(rule, literal) || literal.count(variable) != 1) {
      return false;
    }
    if (literal.relation == rule.head.relation) {
      return literal.arguments[column] == variable;
    }
    return has_in_sets(literal, variable) ||
           relations_[literal.relation].primary_layout() == nullptr;
  }

  /// At most how many values the rule brings that the column did not have.
  [[nodiscard]] std::size_t new_values(const Rule& rule, Word column) const {
    const Register argument = rule.head.arguments[column];
    std::size_t values = rule.is_constant(argument) ? 1 : plenty;
    for (const Literal& literal : rule.positive) {
      if (literal.relation == rule.head.relation && literal.arguments[column] == argument) {
        return 0;
      }
      if (!is_recursive(rule, literal) && literal.count(argument) > 0) {
        values = std::min(values, relations_[literal.relation].size());
      }
    }
    return values;
  }

  std::span<const StoredRelation> relations_;
  std::span<const std::size_t> component_of_;
};

}  // namespace

std::size_t choose_set_column(std::size_t relation, std::span<const Rule* const> rules,
                              std::span<const StoredRelation> relations,
                              std::span<const std::size_t> component_of) {
  const std::size_t arity = relations[relation].arity();
  std::size_t best = 0;
  ColumnScore best_score;
  for (Word column = 0; column < arity; ++column) {
    ColumnScore score{.values = std::min(plenty, relations[relation].size())};
    for (const Rule* rule : rules) {
      ColumnScorer(relations, component_of).add(score, *rule, column);
    }
    if (score >= best_score) {
      best = column;
      best_score = score;
    }
  }
  return best;
}

}  // namespace udl::datalog
