// Where a goal's changes go.
#pragma once

#include <vector>

#include "solver/src/storage/sqlite/stored_facts.hpp"

namespace udl::sqlite {

/// Fills new tables and makes the outcome's changes, which come from `clauses`, if those are known.
/// Returns the outcome that takes back the facts that really came and went. Only with `saves` does
/// it hold their whole rows.
Outcome write(StoredFacts& facts, const Outcome& outcome, std::vector<Rule> clauses, bool saves);

}  // namespace udl::sqlite
