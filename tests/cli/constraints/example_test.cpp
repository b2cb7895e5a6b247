// The library example of docs/constraints.md.
#include <gmock/gmock.h>

#include <fstream>
#include <iterator>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

std::string text_of_source(const std::string& name) {
  std::ifstream file(source_path(name));
  return {std::istreambuf_iterator<char>(file), {}};
}

TEST(LibraryExample, IsTheOneInTheManual) {
  EXPECT_THAT(text_of_source("docs/constraints.md"),
              testing::HasSubstr("```cpp\n" + text_of_source("docs/examples/negate.cpp") + "```"));
}

TEST(LibraryExample, PrintsEachDisjunct) {
  const std::string folder = udl_path().substr(0, udl_path().rfind('/'));
  const auto finished = props::run_process({.command = {folder + "/example_negate"}});
  EXPECT_EQ(finished.code, 0);
  EXPECT_EQ(finished.output, "X != 2\nY != 3\n");
}

}  // namespace
}  // namespace udl::test
