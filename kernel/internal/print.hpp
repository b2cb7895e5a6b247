#pragma once

#include <span>
#include <string>

#include "udl/kernel/term.hpp"

namespace udl {

/// Prints a row as a ground atom without making a term of it.
void append_fact(std::string& text, const Store& store, Symbol predicate,
                 std::span<const Symbol> row);

}  // namespace udl
