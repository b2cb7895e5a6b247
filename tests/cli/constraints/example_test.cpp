// The library examples of docs/constraints.md and docs/rule-sets.md.
#include <gmock/gmock.h>

#include <fstream>
#include <iterator>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

TEST(LibraryExample, PrintsEachDisjunct) {
  const std::string folder = udl_path().substr(0, udl_path().rfind('/'));
  const auto finished = props::run_process({.command = {folder + "/example_negate"}});
  EXPECT_EQ(finished.code, 0);
  EXPECT_EQ(finished.output, "X != 2\nY != 3\n");
}

TEST(LibraryExample, RuleSetsShowWhatEachProgramPrints) {
  std::ifstream file(source_path("docs/rule-sets.md"));
  const std::string page(std::istreambuf_iterator<char>(file), {});
  const std::string folder = udl_path().substr(0, udl_path().rfind('/'));
  for (const std::string name : {"firewall", "patterns"}) {
    const auto finished = props::run_process({.command = {folder + "/example_" + name}});
    EXPECT_EQ(finished.code, 0);
    EXPECT_THAT(page, testing::HasSubstr("```\n\n```text\n" + finished.output + "```"));
  }
}

}  // namespace
}  // namespace udl::test
