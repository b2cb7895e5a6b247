// The steps by which a case shrinks.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "udl/props/cases.hpp"

namespace udl::props::generators {

/// Makes a simpler, well-formed case, or none. Most are never called, so they wait until they are.
using Simplification = std::function<std::optional<Case>()>;

/// The boldest first. Each result is smaller in a well-founded order, so shrinking ends.
std::vector<Simplification> simplifications(const Case& original);

}  // namespace udl::props::generators
