#pragma once

#include "props/src/generators/cases.hpp"
#include "props/src/generators/dice.hpp"

namespace udl::props::generators {

/// Grows a program rule by rule against its database, keeping the rules that yield something.
Case grow_case(const CaseOptions& options, Dice& dice);

}  // namespace udl::props::generators
