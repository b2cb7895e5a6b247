// Random constants and databases.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "props/src/generators/random.hpp"
#include "udl/kernel/database.hpp"

namespace udl::props {

/// `a`, `b`, ..., `z`, `a1`, ...
Symbol plain_constant(Store& store, std::size_t index);

/// Distinct constants: plain ones, or if `varied` a mix of names, integers and strings.
std::vector<Symbol> random_constants(Store& store, Random& random, std::size_t count, bool varied);

/// Up to `count` distinct facts for predicates of these arities: fewer if they fill up.
Database random_database(Random& random, const std::map<Symbol, std::size_t>& arities,
                         std::span<const Symbol> constants, std::size_t count);

}  // namespace udl::props
