#include "solver/src/engine/flat_program.hpp"

#include "solver/src/engine/kept.hpp"

namespace udl::engine {

std::optional<Supply> FlatProgram::supply_of(Symbol predicate) const {
  const auto entry = needed.find(predicate);
  return entry == needed.end() ? std::nullopt : std::optional(entry->second);
}

const Rows* FlatProgram::facts_of(Symbol predicate) const {
  const bool is_stored = supply_of(predicate) == Supply::Facts;
  if (is_stored && facts != nullptr) {
    return facts->rows(predicate);
  }
  const Database& all = is_stored ? source->facts : own_facts;
  const auto entry = all.find(predicate);
  return entry == all.end() ? nullptr : &entry->second;
}

std::size_t FlatProgram::size_of(Symbol predicate) const {
  const std::optional<Supply> supply = supply_of(predicate);
  if (supply == Supply::Kept ||
      (supply == Supply::Facts && kept != nullptr && kept->has_index(predicate))) {
    return kept->size(predicate);
  }
  if (supply == Supply::Facts && facts != nullptr) {
    return facts->size(predicate);
  }
  const Rows* const rows = facts_of(predicate);
  return rows == nullptr ? 0 : rows->size();
}

const std::vector<TableIndex>* FlatProgram::indexes_of(Symbol predicate) const {
  const bool is_unread = facts != nullptr && supply_of(predicate) == Supply::Facts &&
                         (kept == nullptr || !kept->has_index(predicate));
  return is_unread ? facts->indexes(predicate) : nullptr;
}

}  // namespace udl::engine
