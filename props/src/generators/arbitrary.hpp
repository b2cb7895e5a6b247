// The cases as a RapidCheck generator, for `rc::check` and the like.
#pragma once

#include <rapidcheck/Gen.h>

#include <iosfwd>

#include "udl/props/cases.hpp"

namespace udl::props {

/// Its values shrink as `shrink` does. RapidCheck's size is ignored: the options set it.
/// A shrunk case can have far more answers than its original, so evaluate under small limits.
rc::Gen<Case> arbitrary_cases(const CaseOptions& options);

/// The case as a runnable file, which is how RapidCheck shows it.
std::ostream& operator<<(std::ostream& out, const Case& shown);

}  // namespace udl::props
