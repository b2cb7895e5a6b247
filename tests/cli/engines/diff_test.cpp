#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <fstream>
#include <sstream>

#include "props/src/engines/target.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/scale.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

class Diff : public testing::Test {
 protected:
  void SetUp() override {
    if (!props::find_program("clingo") || !props::find_program("z3")) {
      GTEST_SKIP() << "skipped: clingo or z3 is not on PATH";
    }
  }

  /// A script that stands in for an engine.
  std::string wrapper(const std::string& commands) const {
    return "sh " + folder.write("engine.sh",
                                "[ \"$1\" = --version ] && exec echo mock 1.0\n" + commands + "\n");
  }

  /// The first failure that `udl diff` finds.
  nlohmann::json failure(std::vector<std::string> arguments) const {
    arguments.insert(arguments.begin(), {"diff", "--json", "--out", folder.path()});
    const auto run = run_udl(arguments);
    EXPECT_EQ(run.code, 1) << run.output << run.errors;
    return nlohmann::json::parse(engines::lines_of(run.output).at(0));
  }

  static std::size_t rules_in(const nlohmann::json& found) {
    const auto lines = engines::lines_of(found["program"].get<std::string>());
    return std::ranges::count_if(
        lines, [](const std::string& line) { return line.find(":-") != std::string::npos; });
  }

  static std::string report_of(const nlohmann::json& found) {
    std::stringstream text;
    text << std::ifstream(found["report"].get<std::string>() + "/report.md").rdbuf();
    return text.str();
  }

  props::ScratchFolder folder;
};

TEST_F(Diff, CatchesADroppedNot) {
  const auto found = failure(
      {"--engine", "clingo", "--command", wrapper("sed '0,/ not /s/ not / /' \"$1\" | clingo")});
  EXPECT_EQ(found["verdict"], "wrong-result");
  EXPECT_LE(rules_in(found), 1);
  EXPECT_THAT(report_of(found), HasSubstr(" not "));
}

TEST_F(Diff, CatchesADroppedAnswerAndSavesAReportThatRunsAgain) {
  const auto command = wrapper("clingo \"$1\" | sed '/^Answer/{n;s/^[^ ]*//}'");
  const auto found = failure({"--engine", "clingo", "--command", command});
  EXPECT_EQ(found["verdict"], "wrong-result");
  EXPECT_EQ(rules_in(found), 0);
  EXPECT_EQ(found["missing"].size(), 1);
  EXPECT_THAT(report_of(found), testing::AllOf(HasSubstr("mock 1.0"), HasSubstr("#show answer/"),
                                               HasSubstr("## Expected"), HasSubstr("## Actual")));
  const std::string saved = found["report"].get<std::string>() + "/case.udl";
  EXPECT_EQ(failure({"--engine", "clingo", "--command", command, saved})["missing"],
            found["missing"]);
  EXPECT_EQ(run_udl({"diff", "--engine", "clingo", saved}).code, 0);
}

TEST(Export, WarnsOfViewsThatHoldOnlyForTheGoalsConstants) {
  const auto run = run_udl({"export", "-", "--to", "sqlite", "--part", "rules"},
                           "hire(X) :- +staff(X), not staff(X). ?- hire(ann).");
  EXPECT_EQ(run.code, 0);
  EXPECT_THAT(run.errors, testing::HasSubstr("the views depend on the constants of the goals"));
}

TEST_F(Diff, TellsACrashATimeOutAndARefusalApart) {
  const std::string program = folder.write("p.udl", "e(a). ?- e(X).");
  for (const auto& [commands, verdict] : std::vector<std::pair<std::string, std::string>>{
           {"kill -KILL $$", "crash"},
           {"exit 139", "crash"},
           {"echo no such rule >&2; exit 65", "refusal"},
           {"exit 0", "wrong-result"}}) {
    EXPECT_EQ(failure({"--engine", "clingo", "--command", wrapper(commands), program})["verdict"],
              verdict);
  }
  EXPECT_EQ(failure({"--engine", "clingo", "--command", wrapper("sleep 60"), "--timeout", "0.2",
                     "--shrink-time", "0.1", program})["verdict"],
            "time-out");
}

TEST_F(Diff, FindsTheFaultOfZ3OnAnySeed) {
  if (props::run_process({.command = {"z3", "--version"}}).output.find(" 4.8.12 ") ==
      std::string::npos) {
    GTEST_SKIP() << "skipped: the fault is known in Z3 4.8.12";
  }
  for (std::size_t seed = 1; seed <= std::max<std::size_t>(1, scaled(3)); ++seed) {
    const auto found =
        failure({"--engine", "z3", "--cases", "2000", "--seed", std::to_string(seed)});
    EXPECT_EQ(found["verdict"], "wrong-result");
    EXPECT_LE(rules_in(found), 3);
  }
}

TEST_F(Diff, GivesTheSameOutputOnAnyNumberOfThreads) {
  const auto command = wrapper("grep -q '!=' \"$1\" && exit 65; exec clingo \"$1\"");
  const auto output = [&](const char* threads) {
    return run_udl({"diff", "--engine", "clingo", "--command", command, "--failures", "2", "--out",
                    folder.path(), "--threads", threads})
        .output;
  };
  EXPECT_THAT(output("1"), testing::AllOf(HasSubstr("refusal: 2"), testing::Eq(output("4"))));
}

TEST_F(Diff, RunsEachGoalOfAFileOnTheStateBeforeIt) {
  // The mock knows the second goal's answer, and so agrees only if the first goal's update is made.
  const auto run = run_udl(
      {"diff", "-", "--engine", "clingo", "--finite", "--out", folder.path(), "--command",
       wrapper("grep -q plus_f \"$1\" && exec clingo \"$1\"; printf 'Answer: 1\\nanswer(a)\\n'")},
      "?- +f(a). ?- f(X).");
  EXPECT_EQ(run.output, "clingo: 2 cases, no difference\ntested: mock 1.0\n");
  EXPECT_EQ(run.code, 0);
}

TEST(DiffUsage, AMissingEngineSaysHowToInstallIt) {
  const props::ScratchFolder empty;
  const auto run = props::run_process({.command = {udl_path(), "diff", "--engine", "prolog"},
                                       .environment = {{"PATH=" + empty.path().string()}}});
  EXPECT_EQ(run.code, 2);
  EXPECT_THAT(run.errors, HasSubstr("apt-get install swi-prolog-nox"));
}

TEST(DiffUsage, BadArgumentsAreRejected) {
  for (const auto& arguments : std::vector<std::vector<std::string>>{
           {"diff"},
           {"diff", "--engine", "oracle"},
           {"diff", "--engine", "clingo", "--command", "udl-no-such-program"},
           {"diff", "--engine", "clingo", "--failures", "0"},
           {"diff", "--engine", "clingo", "--finite"},
           {"export", "--goal", "e(X)"},
           {"export", "--goal", "e(X)", "--to", "clingo", "--part", "rules"},
           {"export", "--goal", "e(X)", "--to", "sqlite", "--part", "views"},
           {"generate", "--rules", "61"},
           {"generate", "--shard", "0/2"},
           {"generate", "--to", "clingo"}}) {
    const auto run = run_udl(arguments);
    EXPECT_EQ(run.code, 2) << testing::PrintToString(arguments);
    EXPECT_EQ(run.output, "");
  }
}

}  // namespace
}  // namespace udl::test
