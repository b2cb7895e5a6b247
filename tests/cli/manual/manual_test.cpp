// Runs the `console` blocks of the README and the manual, each page in its own copy of
// docs/examples. A `$ ` line must print the lines below it, where `...` skips any lines.
#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

namespace fs = std::filesystem;
using Lines = std::vector<std::string>;

struct Shown {
  std::string command;
  Lines output;
};

Lines lines_of(std::istream&& text) {
  Lines lines;
  for (std::string line; std::getline(text, line);) {
    lines.push_back(line);
  }
  return lines;
}

std::vector<Shown> commands_on(const std::string& page) {
  std::vector<Shown> commands;
  bool in_console = false;
  for (const std::string& line : lines_of(std::ifstream(source_path(page)))) {
    if (line.starts_with("```")) {
      in_console = line == "```console";
    } else if (in_console && line.starts_with("$ ")) {
      commands.push_back({line.substr(2), {}});
    } else if (in_console) {
      commands.at(commands.size() - 1).output.push_back(line);
    }
  }
  return commands;
}

bool matches(std::span<const std::string> shown, std::span<const std::string> printed) {
  if (shown.empty()) {
    return printed.empty();
  }
  if (shown[0] == "...") {
    return matches(shown.subspan(1), printed) ||
           (!printed.empty() && matches(shown, printed.subspan(1)));
  }
  return !printed.empty() && shown[0] == printed[0] &&
         matches(shown.subspan(1), printed.subspan(1));
}

Lines pages_with_commands() {
  Lines pages{"README.md"};
  for (const auto& entry : fs::directory_iterator(source_path("docs"))) {
    const std::string page = "docs/" + entry.path().filename().string();
    if (page.ends_with(".md") && !commands_on(page).empty()) {
      pages.push_back(page);
    }
  }
  return pages;
}

class Manual : public testing::TestWithParam<std::string> {};

TEST_P(Manual, CommandsPrintWhatThePageShows) {
  const props::ScratchFolder folder;
  fs::copy(source_path("docs/examples"), folder.path(), fs::copy_options::recursive);
  const std::vector<Shown> commands = commands_on(GetParam());
  ASSERT_FALSE(commands.empty());
  for (const Shown& shown : commands) {
    const auto run = props::run_process({.command = {"sh", "-c", "PATH=$0:$PATH; " + shown.command,
                                                     fs::path(udl_path()).parent_path()},
                                         .folder = folder.path()});
    EXPECT_TRUE(matches(shown.output, lines_of(std::istringstream(run.output + run.errors))))
        << "$ " << shown.command << "\n"
        << run.output << run.errors;
  }
}

INSTANTIATE_TEST_SUITE_P(Pages, Manual, testing::ValuesIn(pages_with_commands()));

std::vector<std::string> texts_in(const std::string& folder, const std::string& extension) {
  std::vector<std::string> texts;
  for (const auto& entry : fs::directory_iterator(source_path(folder))) {
    if (entry.path().extension() == extension) {
      std::ifstream file(entry.path());
      texts.emplace_back(std::istreambuf_iterator<char>(file), std::istreambuf_iterator<char>());
    }
  }
  return texts;
}

TEST(Examples, EachCppProgramIsShownOnceAsItIs) {
  const std::vector<std::string> pages = texts_in("docs", ".md");
  for (const std::string& program : texts_in("docs/examples", ".cpp")) {
    EXPECT_THAT(pages,
                testing::Contains(testing::HasSubstr("```cpp\n" + program + "```")).Times(1));
  }
}

TEST(Help, EachCommandHasAnExampleAndALineInTheManual) {
  const Lines reference = lines_of(std::ifstream(source_path("docs/commands.md")));
  std::size_t commands = 0;
  for (const std::string& line : lines_of(std::istringstream(run_udl({"--help"}).output))) {
    if (line.size() > 2 && line.starts_with("  ") && std::islower(line[2]) != 0) {
      const std::string name = line.substr(2, line.find(' ', 2) - 2);
      EXPECT_THAT(run_udl({name, "--help"}).output,
                  testing::ContainsRegex("Example:\n.*udl " + name));
      EXPECT_THAT(reference, testing::Contains(testing::HasSubstr("| `udl " + name)));
      ++commands;
    }
  }
  EXPECT_GT(commands, 0U);
}

}  // namespace
}  // namespace udl::test
