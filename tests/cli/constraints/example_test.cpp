// The library example of docs/constraints.md.
#include <gmock/gmock.h>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

TEST(LibraryExample, PrintsEachDisjunct) {
  const std::string folder = udl_path().substr(0, udl_path().rfind('/'));
  const auto finished = props::run_process({.command = {folder + "/example_negate"}});
  EXPECT_EQ(finished.code, 0);
  EXPECT_EQ(finished.output, "X != 2\nY != 3\n");
}

}  // namespace
}  // namespace udl::test
