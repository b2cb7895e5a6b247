// The storage classes that inserted cells carry over. Evaluation knows only constants, so this
// goes back from each inserted fact, through the rules, to the cells that it can have come from.
#pragma once

#include <map>
#include <vector>

#include "solver/src/storage/sqlite/flow.hpp"
#include "solver/src/storage/sqlite/stored_facts.hpp"

namespace udl::sqlite {

/// The rows that a transaction deletes from users' tables, by predicate.
using DeletedRows = std::map<Symbol, TypedRows>;

/// For each cell of `inserted`. They are none where the constant is new, or where its class makes
/// no difference. No row of the tables has been changed yet.
std::vector<Classes> carried_classes(StoredFacts& facts, const Flow& flow,
                                     const DeletedRows& deleted, Symbol predicate,
                                     const Rows& inserted);

}  // namespace udl::sqlite
