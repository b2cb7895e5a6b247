// WITH RECURSIVE takes linear recursion without updates. All other recursion must be compiled away.
#pragma once

#include "props/src/engines/lowering/schema.hpp"
#include "props/src/engines/target.hpp"

namespace udl::engines {

/// Whether there was any. In the open universe, it is refused.
bool compile_hard_recursion(const Request& request, Schema& schema);

}  // namespace udl::engines
