#include "solver/src/transactions/answers.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "kernel/internal/row_order.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/threads/sorting.hpp"

namespace udl {
namespace {

/// The values of the variables, if the answer gives each one and says nothing else.
std::optional<std::vector<Symbol>> row_of(const Store& store, std::span<const Term> variables,
                                          const Answer& answer) {
  const std::vector<Term> literals = store.conjuncts(answer.constraint);
  if (literals.size() != variables.size() ||
      !std::ranges::all_of(answer.updates, [&](Term update) { return is_ground(store, update); })) {
    return std::nullopt;
  }
  std::vector<Symbol> row;
  for (const Term variable : variables) {
    const auto value = std::ranges::find_if(literals, [&](Term literal) {
      const auto sides = store.children(literal);
      return store.kind(literal) == Kind::Equal && sides[0] == variable && is_constant(sides[1]);
    });
    if (value == literals.end()) {
      return std::nullopt;
    }
    row.push_back(symbol_of(store.children(*value)[1]));
  }
  return row;
}

bool precedes(const Store& store, std::span<const Term> left, std::span<const Term> right) {
  return std::ranges::lexicographical_compare(
      left, right, [&](Term first, Term second) { return store.less(first, second); });
}

void sort_rows_with_updates(const Store& store, Answers& answers, const Workers& workers) {
  for (std::vector<Term>& updates : answers.update_sets) {
    sort_unique(store, updates);
  }
  RowOrder order = text_order(store, answers.rows, workers);
  for (auto first = order.begin(); first != order.end();) {
    const auto last = std::find_if(first, order.end(), [&](std::uint32_t row) {
      return !std::ranges::equal(answers.rows[row], answers.rows[*first]);
    });
    std::sort(first, last, [&](std::uint32_t left, std::uint32_t right) {
      return precedes(store, answers.updates_of(left), answers.updates_of(right));
    });
    first = last;
  }
  Rows rows(answers.rows.arity());
  for (std::uint32_t& row : order) {
    rows.add(answers.rows[row]);
    row = answers.update_set_of_row[row];
  }
  answers.rows = std::move(rows);
  answers.update_set_of_row.assign(order.begin(), order.end());
}

}  // namespace

Answers to_answers(const Store& store, std::span<const Term> variables,
                   std::span<const Answer> answers) {
  Answers result{.variables = {variables.begin(), variables.end()}, .rows = Rows(variables.size())};
  const bool any_updates =
      std::ranges::any_of(answers, [](const Answer& answer) { return !answer.updates.empty(); });
  for (const Answer& answer : answers) {
    const auto row = row_of(store, variables, answer);
    if (!row) {
      result.constrained.push_back(answer);
      continue;
    }
    result.rows.add(*row);
    if (any_updates) {
      result.update_set_of_row.push_back(static_cast<std::uint32_t>(result.update_sets.size()));
      result.update_sets.push_back(answer.updates);
    }
  }
  return result;
}

std::span<const Term> Answers::updates_of(std::size_t row) const {
  return update_set_of_row.empty() ? std::span<const Term>() : update_sets[update_set_of_row[row]];
}

void Answers::sort(const Store& store, std::size_t threads, const Limits& limits) {
  const Workers workers = sorting_workers(rows.size(), threads, limits);
  if (update_set_of_row.empty()) {
    rows = sorted(store, rows, workers);
  } else {
    sort_rows_with_updates(store, *this, workers);
  }
  for (Answer& answer : constrained) {
    sort_unique(store, answer.updates);
  }
  std::ranges::sort(constrained, [&](const Answer& left, const Answer& right) {
    return left.constraint == right.constraint ? precedes(store, left.updates, right.updates)
                                               : precedes(store, store.conjuncts(left.constraint),
                                                          store.conjuncts(right.constraint));
  });
}

std::vector<Answer> Answers::list(Store& store) const {
  std::vector<Answer> all;
  std::vector<Term> values(variables.size());
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t column = 0; column < variables.size(); ++column) {
      values[column] = store.equal(variables[column], as_constant(rows[row][column]));
    }
    const auto updates = updates_of(row);
    all.push_back({store.conjunction(values), {updates.begin(), updates.end()}});
  }
  all.insert(all.end(), constrained.begin(), constrained.end());
  return all;
}

}  // namespace udl
