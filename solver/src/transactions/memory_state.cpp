#include "solver/src/transactions/memory_state.hpp"

#include <utility>

#include "solver/src/engine/kept.hpp"
#include "solver/src/engine/row_set.hpp"
#include "solver/src/tuning.hpp"

namespace udl {

MemoryState::MemoryState(Database& facts) {
  for (auto& [predicate, rows] : facts) {
    tables_[predicate].rows = std::exchange(rows, Rows(rows.arity()));
  }
}

// The last change to a row decides. One that deletes all rows may be followed by another arity.
void MemoryState::Table::catch_up() {
  if (changes.empty()) {
    return;
  }
  Rows next(changes.back().rows.arity());
  RowSet decided;
  for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
    for (std::size_t row = 0; row < change->rows.size(); ++row) {
      if (decided.insert(change->rows[row]) && change->inserts) {
        next.add(change->rows[row]);
      }
    }
  }
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (!decided.contains(rows[row])) {
      next.add(rows[row]);
    }
  }
  *this = {.rows = std::move(next)};
}

std::size_t MemoryState::size(Symbol predicate) {
  const Rows* const found = rows(predicate);
  return found == nullptr ? 0 : found->size();
}

const Rows* MemoryState::rows(Symbol predicate) {
  const auto table = tables_.find(predicate);
  if (table == tables_.end()) {
    return nullptr;
  }
  table->second.catch_up();
  return &table->second.rows;
}

Outcome MemoryState::read(const Program& program, const Dependencies& /*dependencies*/,
                          const Goal& /*goal*/, const Limits& /*limits*/, engine::Kept& /*kept*/,
                          Evaluate evaluate) {
  return evaluate(*this, program.universe);
}

Outcome MemoryState::run(const Program& program, const Dependencies& /*dependencies*/,
                         const Goal& /*goal*/, const Limits& limits, engine::Kept& kept,
                         Evaluate evaluate, Outcome* undo) {
  Outcome outcome = evaluate(*this, program.universe);
  commit(program, outcome, limits, kept, undo);
  return outcome;
}

Database MemoryState::select(const Database& rows, bool present, engine::Kept& kept) {
  Database selected;
  for (const auto& [predicate, asked] : rows) {
    const datalog::Contents& facts = kept.indexed(predicate, asked.arity(), *this);
    for (std::size_t row = 0; row < asked.size(); ++row) {
      if (facts.contains(asked[row]) == present) {
        selected.try_emplace(predicate, asked.arity()).first->second.add(asked[row]);
      }
    }
  }
  return selected;
}

// All that can fail happens before the first change.
void MemoryState::commit(const Program& /*program*/, const Outcome& outcome, const Limits& limits,
                         engine::Kept& kept, Outcome* undo) {
  std::list<Change> changes;
  for (const Database* const side : {&outcome.deletions, &outcome.insertions}) {
    for (const auto& [predicate, rows] : *side) {
      Table& table = tables_[predicate];
      if (table.changed_rows > table.rows.size() + tuning::changes_always_in_place) {
        table.catch_up();
      }
      if (!rows.empty()) {
        changes.push_back({predicate, side == &outcome.insertions, rows});
      }
    }
  }
  if (changes.empty()) {
    return;
  }
  if (undo != nullptr) {
    // A goal may ask to insert a fact that is there, which undoing must not delete.
    *undo = {.insertions = select(outcome.deletions, true, kept),
             .deletions = select(outcome.insertions, false, kept)};
  }
  limits.check_time("the transaction");
  while (!changes.empty()) {
    Table& table = tables_.at(changes.front().predicate);
    table.changed_rows += changes.front().rows.size();
    table.changes.splice(table.changes.end(), changes, changes.begin());
  }
  kept.committed(outcome.insertions, outcome.deletions);
}

Program MemoryState::snapshot(const Program& program, std::span<const Goal> /*goals*/,
                              const Limits& /*limits*/) {
  Program copy = program;
  for (auto& [predicate, entry] : copy.facts) {
    if (size(predicate) > 0) {
      entry = *rows(predicate);
    }
  }
  return copy;
}

Database MemoryState::facts(std::optional<Symbol> predicate, const Limits& /*limits*/) {
  Database found;
  for (const auto& [name, table] : tables_) {
    if (name == predicate.value_or(name) && size(name) > 0) {
      found.emplace(name, table.rows);
    }
  }
  return found;
}

}  // namespace udl
