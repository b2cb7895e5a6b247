// Runs the real `udl`, as a user would.
#pragma once

#include <string>
#include <vector>

#include "props/src/process.hpp"

namespace udl::test {

std::string udl_path();
/// The path of a file of the checkout, such as "docs/examples/paper.udl".
std::string source_path(const std::string& name);

/// `code` is the exit status. A crash or a time-out gives 128 or more.
props::Finished run_udl(std::vector<std::string> arguments, std::string input = {});

}  // namespace udl::test
