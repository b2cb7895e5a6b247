#include "tests/support/command_line.hpp"

#include <utility>

namespace udl::test {

std::string udl_path() { return UDL_PROGRAM; }

std::string source_path(const std::string& name) { return UDL_SOURCE_DIR "/" + name; }

props::Finished run_udl(std::vector<std::string> arguments, std::string input) {
  arguments.insert(arguments.begin(), udl_path());
  auto finished = props::run_process({.command = std::move(arguments), .input = std::move(input)});
  if (finished.ending != props::Ending::Exited) {
    finished.code += 128;
  }
  return finished;
}

}  // namespace udl::test
