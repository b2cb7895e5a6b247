#include <utility>

#include "solver/src/engine/row_set.hpp"
#include "udl/solver/transaction.hpp"

namespace udl {
namespace {

const Rows* find_rows(const Database& database, Symbol predicate) {
  const auto entry = database.find(predicate);
  return entry == database.end() ? nullptr : &entry->second;
}

Rows next_state(const Outcome& outcome, const Database& facts, Symbol predicate,
                std::size_t arity) {
  const Rows* const inserted = find_rows(outcome.insertions, predicate);
  Rows next = inserted == nullptr ? Rows(arity) : *inserted;
  const Rows* const old = find_rows(facts, predicate);
  if (old == nullptr || old->empty()) {
    return next;
  }
  RowSet touched;
  for (const Rows* const rows : {inserted, find_rows(outcome.deletions, predicate)}) {
    if (rows != nullptr) {
      touched.add(*rows);
    }
  }
  for (std::size_t row = 0; row < old->size(); ++row) {
    if (!touched.contains((*old)[row])) {
      next.add((*old)[row]);
    }
  }
  return next;
}

}  // namespace

// All that can fail happens before the first change to `facts`.
void commit(const Outcome& outcome, Database& facts) {
  Database changed;
  for (const Database* const updates : {&outcome.insertions, &outcome.deletions}) {
    for (const auto& [predicate, rows] : *updates) {
      if (!changed.contains(predicate)) {
        changed.emplace(predicate, next_state(outcome, facts, predicate, rows.arity()));
      }
    }
  }
  changed.merge(facts);
  facts = std::move(changed);
}

}  // namespace udl
