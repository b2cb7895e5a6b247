// Other engines have finite relations, and the open universe is infinite. This finds out which
// variables can take a value that neither the program nor the data names. Rules cannot tell such
// values apart, so as many stand-ins as one rule has variables do the work of all of them.
#pragma once

#include <cstddef>

#include "props/src/engines/lowering/schema.hpp"

namespace udl::engines {

/// How many stand-ins the queries need: none if every variable's value is named.
/// Refuses a query whose answers or updates can hold an unnamed value.
std::size_t unnamed_constants_needed(const Store& store, const Schema& schema,
                                     const Limits& limits);

}  // namespace udl::engines
