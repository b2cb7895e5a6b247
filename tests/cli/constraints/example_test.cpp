// The library examples of docs/constraints.md and docs/rule-sets.md.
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

TEST(LibraryExample, RuleSetsShowEachProgramWithWhatItPrints) {
  const std::string folder = udl_path().substr(0, udl_path().rfind('/'));
  for (const std::string name : {"firewall", "patterns"}) {
    const auto finished = props::run_process({.command = {folder + "/example_" + name}});
    EXPECT_EQ(finished.code, 0);
    EXPECT_THAT(text_of_source("docs/rule-sets.md"),
                testing::HasSubstr("```cpp\n" + text_of_source("docs/examples/" + name + ".cpp") +
                                   "```\n\n```text\n" + finished.output + "```"));
  }
}

}  // namespace
}  // namespace udl::test
