// The storage classes that inserted cells carry over. Evaluation knows only constants, so this
// goes back from each inserted fact, through the rules, to the cells that it can have come from.
#pragma once

#include <map>
#include <vector>

#include "solver/src/storage/sqlite/cells.hpp"
#include "solver/src/storage/sqlite/flow.hpp"

namespace udl::sqlite {

/// What a transaction has seen of each predicate's table.
struct SeenRows {
  std::map<Symbol, TypedRows> read{};
  std::map<Symbol, TypedRows> deleted{};
};

/// For each cell of `inserted`. They are none where the constant is new or can only be a text.
std::vector<Classes> carried_classes(const Cells& cells, const Flow& flow, const SeenRows& seen,
                                     Symbol predicate, const Rows& inserted);

}  // namespace udl::sqlite
