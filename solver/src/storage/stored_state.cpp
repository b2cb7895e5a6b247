// Where a predicate's facts come from, and where a goal's changes go.
#include "solver/src/storage/stored_state.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <vector>

#include "solver/src/storage/tables.hpp"

namespace udl::storage {

StoredState::StoredState(Transaction& transaction, Store& store, const Program& program,
                         const Predicates& predicates)
    : transaction_(transaction), store_(store), program_(program), catalog_(transaction) {
  std::map<std::string, Symbol> owners;
  for (const auto& [predicate, about] : predicates) {
    const auto table = catalog_.table_name(store.text(predicate));
    if (table && !about.intensional && !owners.emplace(*table, predicate).second) {
      throw transaction.error(
          fmt::format("table {} could hold {} or {}; give it the name of one of them", *table,
                      store.text(owners[*table]), store.text(predicate)));
    }
  }
}

bool StoredState::has_table(Symbol predicate) const {
  return catalog_.table_name(store_.text(predicate)).has_value();
}

std::size_t StoredState::arity_of_table(Symbol predicate) const {
  return catalog_.find(store_.text(predicate)).value().arity();
}

void StoredState::check_arity(Symbol predicate, std::size_t arity) const {
  static_cast<void>(catalog_.find(store_.text(predicate), arity));
}

bool StoredState::needs_filling() const {
  return std::ranges::any_of(program_.facts, [&](const auto& it) { return !has_table(it.first); });
}

Rows StoredState::read(Symbol predicate, std::size_t arity) const {
  if (const auto table = catalog_.find(store_.text(predicate), arity)) {
    return read_table(transaction_, store_, *table, program_.universe);
  }
  require_loaded(program_, predicate);
  const auto facts = program_.facts.find(predicate);
  return facts == program_.facts.end() ? Rows(arity) : facts->second;
}

Outcome StoredState::write(const Outcome& outcome) {
  for (const auto& [predicate, rows] : program_.facts) {
    if (!has_table(predicate)) {
      change_table(transaction_, store_, create(predicate, rows.arity()), Change::Insert, rows);
    }
  }
  Outcome undo;
  const auto apply = [&](Change change, Symbol predicate, const Rows& rows, Database& record) {
    auto table = catalog_.find(store_.text(predicate), rows.arity());
    if (!table && change == Change::Insert && !rows.empty()) {
      table = create(predicate, rows.arity());
    }
    if (Rows made = table ? change_table(transaction_, store_, *table, change, rows) : Rows();
        !made.empty()) {
      record.emplace(predicate, std::move(made));
      catalog_.stamp();
    }
  };
  // Deleting first frees the keys of a user's table for the rows that replace these.
  for (const auto& [predicate, rows] : outcome.deletions) {
    apply(Change::Delete, predicate, rows, undo.insertions);
  }
  for (const auto& [predicate, rows] : outcome.insertions) {
    apply(Change::Insert, predicate, rows, undo.deletions);
  }
  return undo;
}

Table StoredState::create(Symbol predicate, std::size_t arity) {
  require_loaded(program_, predicate);
  catalog_.stamp();
  const auto input = std::ranges::find(program_.inputs, predicate, &Input::predicate);
  return catalog_.create(
      store_.text(predicate), arity,
      input == program_.inputs.end() ? std::vector<std::string>() : input->columns);
}

}  // namespace udl::storage
