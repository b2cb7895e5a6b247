// What an SQL test case must print.
#pragma once

#include "props/src/engines/target.hpp"

namespace udl::engines {

/// The rows of the goal's transaction, and then those of the state that it leaves.
Lines expected_output(const Request& request);

}  // namespace udl::engines
