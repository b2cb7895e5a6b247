#pragma once

#include "props/src/generators/random.hpp"
#include "udl/props/cases.hpp"

namespace udl::props::generators {

/// Grows a program rule by rule against its database, keeping the rules that yield something.
Case grow_case(const CaseOptions& options, Random& random);

}  // namespace udl::props::generators
