#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <set>
#include <sstream>

#include "props/src/engines/target.hpp"
#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

namespace fs = std::filesystem;
using Bag = std::multiset<std::string>;

Bag bag_of(const std::string& text) {
  const auto lines = engines::lines_of(text);
  return {lines.begin(), lines.end()};
}

Bag bag_in(const fs::path& file) {
  EXPECT_TRUE(fs::exists(file)) << file;
  std::stringstream text;
  text << std::ifstream(file).rdbuf();
  return bag_of(text.str());
}

std::string generated(std::vector<std::string> arguments) {
  arguments.insert(arguments.begin(), "generate");
  const auto run = run_udl(arguments);
  EXPECT_EQ(run.code, 0) << run.errors;
  return run.output;
}

TEST(Generate, ACaseRunsToItsOutcome) {
  for (const auto& line : bag_of(generated({"--json", "--cases", "20", "--admissible"}))) {
    const auto sample = nlohmann::ordered_json::parse(line);
    std::vector<std::string> keys;
    for (const auto& entry : sample.items()) {
      keys.push_back(entry.key());
    }
    ASSERT_THAT(keys, testing::ElementsAre("name", "program", "goal", "variables", "over",
                                           "outcome", "answers"));
    const auto marked =
        run_udl({"answers", "-", "--json", "--goal", sample["goal"]}, sample["program"]);
    EXPECT_EQ(nlohmann::json::parse(marked.output)["answers"].size(), sample["answers"].size());
    EXPECT_EQ(run_udl({"run", "-", "--goal", sample["goal"]}, sample["program"]).code,
              sample["outcome"] == "commit" ? 0 : 1);
  }
}

TEST(Generate, TheSeedAloneDecidesTheCases) {
  const auto whole = generated({"--json", "--cases", "41", "--seed", "7", "--threads", "1"});
  EXPECT_EQ(generated({"--json", "--cases", "41", "--seed", "7", "--threads", "3"}), whole);
  std::string shards;
  for (const char* shard : {"1/3", "2/3", "3/3"}) {
    shards += generated({"--json", "--cases", "41", "--seed", "7", "--shard", shard});
  }
  EXPECT_EQ(bag_of(shards), bag_of(whole));
}

TEST(Generate, FlagsChooseTheFragment) {
  for (const auto& [flag, sign] :
       std::vector<std::pair<std::string, std::string>>{{"--no-negation", "not "},
                                                        {"--no-updates", " +"},
                                                        {"--no-disequalities", "!="},
                                                        {"--no-formulas", " ; "},
                                                        {"--no-formulas", "exists"},
                                                        {"--plain-constants", "Zoë"}}) {
    EXPECT_THAT(generated({"--cases", "50"}), testing::HasSubstr(sign));
    EXPECT_THAT(generated({"--cases", "50", flag}), testing::Not(testing::HasSubstr(sign))) << flag;
  }
}

TEST(Generate, AnEngineRunsAFolderAsItIs) {
  for (const auto& [engine, command] : std::vector<std::pair<std::string, std::string>>{
           {"clingo", "clingo -V0 --out-ifs='\\n' *.lp | grep -v -e '^SATISFIABLE$' -e '^$'"},
           {"prolog", "swipl *.pl"},
           {"sqlite", "sqlite3 -init /dev/null -batch < *-case?.sql"}}) {
    if (!props::find_program(std::string(engines::target_named(engine).program))) {
      GTEST_SKIP() << "skipped: " << engine << " is not on PATH";
    }
    const props::ScratchFolder folder;
    generated({"--cases", "3", "--to", engine, "--out", folder.path()});
    for (const char* name : {"seed1-case1", "seed1-case2", "seed1-case3"}) {
      const fs::path sample = folder.path() / name;
      const auto run = props::run_process({.command = {"bash", "-c", command}, .folder = sample});
      EXPECT_EQ(bag_of(run.output), bag_in(sample / "expected.txt")) << engine << run.errors;
    }
  }
}

// As its test suite runs them: with the preprocessor, and with nothing printed.
TEST(Generate, SouffleCasesHaveTheLayoutOfItsTestSuite) {
  if (!props::find_program("souffle")) {
    GTEST_SKIP() << "skipped: souffle is not on PATH";
  }
  const props::ScratchFolder folder;
  generated({"--cases", "10", "--to", "souffle", "--out", folder.path()});
  for (const fs::path& sample : fs::directory_iterator(folder.path())) {
    const props::ScratchFolder output;
    const std::string stem = sample / sample.filename();
    const auto run =
        props::run_process({.command = {"souffle", "-D", ".", "-F", sample / "facts", stem + ".dl"},
                            .folder = output.path()});
    EXPECT_EQ(bag_of(run.output), bag_in(stem + ".out"));
    EXPECT_EQ(bag_of(run.errors), bag_in(stem + ".err"));
    for (const fs::path& expected : fs::directory_iterator(sample)) {
      if (expected.extension() == ".csv") {
        EXPECT_EQ(bag_in(output.path() / expected.filename()), bag_in(expected));
      }
    }
  }
}

}  // namespace
}  // namespace udl::test
