// Facts are too many to keep their places, so an error about one looks its place up again.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "udl/kernel/error.hpp"

namespace udl {

using Sources = std::span<const std::shared_ptr<const Source>>;

/// The first use of a constant, or nowhere.
Location find_constant(Sources sources, std::string_view constant);
/// The first clause that starts with a predicate, or nowhere.
Location find_fact(Sources sources, std::string_view predicate);
/// The first use of a predicate, or nowhere.
Location find_atom(Sources sources, std::string_view predicate);

}  // namespace udl
