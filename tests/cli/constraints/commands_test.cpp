// `udl sat`, `neg`, `sol`, `project` and `fix`, as a user runs them.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;

struct Call {
  std::vector<std::string> arguments;
  int code;
  std::string expected;
  std::string input{};
};

TEST(FormulaCommands, PrintTheirResults) {
  const std::vector<Call> calls{
      {{"sat", "X != a, X != b"}, 0, "solvable: X = c\n"},
      {{"sat", "X != a, X != b", "--finite"}, 1, "unsolvable\n"},
      {{"sat", "a = a"}, 0, "solvable\n"},
      {{"neg", "X = 2, Y = 3"}, 0, "X != 2 ; Y != 3\n"},
      {{"neg", "-", "--count"}, 0, "2\n", "X = 2,\nY = 3\n"},
      {{"neg", "X = a ; X = b", "--universe", "a,b"}, 0, "false\n"},
      {{"sol", "-p(X), +p(a)"}, 0, "X != a\n"},
      {{"project", "Z != X, Z != Y", "--onto", "X,Y", "--universe", "a,b"}, 0, "X = Y\n"},
      {{"project", "X = a", "--onto", ""}, 0, "true\n"},
  };
  for (const auto& [arguments, code, expected, input] : calls) {
    const auto finished = run_udl(arguments, input);
    EXPECT_EQ(finished.code, code) << arguments[1] << finished.errors;
    EXPECT_EQ(finished.output, expected) << arguments[1];
  }
}

TEST(FormulaCommands, TakeABackground) {
  const std::vector<Call> calls{
      {{"neg", "X < 3", "--given", "-"}, 0, "X in 3..9\n", "X in 0..9"},
      {{"neg", "X in {1, 2}, Y = a", "--finite"}, 0, "X = a ; Y != a\n"},
      {{"neg", "X < 3", "--given", "X in 0..9", "--finite", "--solutions"}, 0, "7\n"},
      {{"sat", "X != Y, X > 1", "--given", "X in 1..2, Y in 1..2"}, 0, "solvable: X = 2, Y = 1\n"},
      {{"sat", "X = c", "--given", "X in {a, b}", "--solutions"}, 1, "0\n"},
      {{"sat", "X != 1", "--universe", "0..3", "--solutions", "--json"},
       0,
       "{\"solutions\": \"3\"}\n"},
      {{"project", "X = Y", "--onto", "X", "--given", "X in 0..9, Y in 5..20"}, 0, "X in 5..9\n"},
      {{"project", "X != Y", "--onto", "X", "--given", "X in 0..9, Y = 5", "--solutions"},
       0,
       "9\n"},
  };
  for (const auto& [arguments, code, expected, input] : calls) {
    const auto finished = run_udl(arguments, input);
    EXPECT_EQ(finished.code, code) << arguments[1] << finished.errors;
    EXPECT_EQ(finished.output, expected) << arguments[1];
  }
}

TEST(FormulaCommands, RefuseABadBackground) {
  const std::vector<Call> calls{
      {{"neg", "Port < 1024"}, 2, "<formula>:1:6: error: order needs Port to be a 64-bit integer"},
      {{"neg", "X = a", "--given", "X in {a, z}", "--universe", "a,b"}, 2, "--given:1:10"},
      {{"neg", "-", "--given", "-"}, 2, "only one of"},
      {{"sat", "X != a", "--solutions"}, 2, "give X a domain"},
      {{"sat", "X = a", "--solutions", "--cross-check"}, 2, "does not go with"},
      {{"neg", "X in 0..4294967295", "--finite"}, 3, "--given"},
  };
  for (const auto& [arguments, code, expected, input] : calls) {
    const auto finished = run_udl(arguments, input);
    EXPECT_EQ(finished.code, code) << arguments[1];
    EXPECT_THAT(finished.errors, HasSubstr(expected));
  }
}

TEST(FormulaCommands, PrintJsonThatZ3Confirms) {
  const std::vector<Call> calls{
      {{"sat", "X = a"}, 0, R"({"solvable": true, "witness": ["X = a"]})"},
      {{"sat", "X = a, Y = X", "--count"}, 0, R"({"solvable": true, "witness": 2})"},
      {{"sat", "X != X"}, 1, R"({"solvable": false, "witness": null})"},
      {{"neg", "X = 2, Y = 3"}, 0, R"({"disjuncts": [["X != 2"], ["Y != 3"]]})"},
      {{"neg", "X = 2, Y = 3", "--count"}, 0, R"({"disjuncts": 2})"},
      {{"sol", "+p(a), -p(a)"}, 0, R"({"disjuncts": []})"},
      {{"project", "X != Y", "--onto", "X"}, 0, R"({"disjuncts": [[]]})"},
  };
  for (auto [arguments, code, expected, input] : calls) {
    arguments.insert(arguments.end(), {"--json", "--cross-check"});
    const auto finished = run_udl(arguments);
    EXPECT_EQ(finished.code, code) << arguments[1];
    EXPECT_EQ(nlohmann::json::parse(finished.output), nlohmann::json::parse(expected));
    EXPECT_EQ(finished.errors, "Z3 confirms the result\n");
  }
}

TEST(FormulaCommands, ALongResultTakesSeveralLinesAndReadsBack) {
  const std::string pairs = "X = alpha, Y = beta ; X = delta, Y = epsilon ; X = gamma, Y = omega\n";
  const auto negated = run_udl({"neg", pairs});
  EXPECT_THAT(negated.output, HasSubstr(" ;\n"));
  EXPECT_EQ(run_udl({"neg", "-"}, negated.output).output, pairs);
}

TEST(FormulaCommands, SayWhatIsWrongAndWhere) {
  const std::vector<Call> calls{
      {{"neg", "X = p, p(X)"}, 2, "<formula>:1:8: error: `p(X)` is an atom"},
      {{"sat", "X = c", "--universe", "a,b"}, 2, "<formula>:1:5:"},
      {{"sat", "-"}, 2, "<stdin>:2:", "X = a,\nY ="},
      {{"sol", "+p(a), -p(a, b)"}, 2, "p(a, b)"},
      {{"project", "X = a", "--onto", "X,y"}, 2, "--onto:1:3: error: expected a variable"},
      {{"project", "X = a", "--onto", "X Y"}, 2, "expected a comma"},
      {{"project", "X = a"}, 2, "--onto"},
      {{"neg", "X = a, Y = b ; Z = a, W = b", "--max-size", "5"}, 3, "--max-size"},
      {{"fix", "-"}, 3, "infinitely many answers", "p :- +q(X). p :- +q(X), p."},
  };
  for (const auto& [arguments, code, expected, input] : calls) {
    const auto finished = run_udl(arguments, input);
    EXPECT_EQ(finished.code, code) << arguments[1];
    EXPECT_THAT(finished.errors, HasSubstr(expected));
    EXPECT_EQ(finished.output, "");
  }
}

TEST(FormulaCommands, WarnOfAVariableThatTheFormulaLacks) {
  const auto finished = run_udl({"project", "X = a", "--onto", "X,Q"});
  EXPECT_EQ(finished.output, "X = a\n");
  EXPECT_THAT(finished.errors, HasSubstr("warning: `Q` is not free"));
}

TEST(Fix, PrintsThePapersLiterals) {
  const std::string paper = source_path("docs/examples/paper.udl");
  EXPECT_THAT(run_udl({"fix", paper}).output,
              HasSubstr("\nnot emp_man(X, Y) :- Y != b, Y != c.\n"));
  EXPECT_THAT(run_udl({"fix", paper, "--count"}).output,
              HasSubstr("% stratum 3: change_man (2 positive, 1 negative)\n"));
}

TEST(Fix, PrintsJson) {
  const std::string program = "p(X) :- X = a, +q(X).";
  EXPECT_EQ(nlohmann::json::parse(run_udl({"fix", "-", "--json"}, program).output),
            nlohmann::json::parse(R"json({"stratum": 1, "predicates": ["q", "p"],
              "atoms": [{"literal": "p(X)", "constraint": ["X = a"], "updates": ["+q(a)"]}],
              "comp": [{"literal": "not q(X)", "constraint": [], "updates": []},
                       {"literal": "not p(X)", "constraint": ["X != a"], "updates": []}]})json"));
  EXPECT_EQ(
      nlohmann::json::parse(run_udl({"fix", "-", "--json", "--count"}, program).output)["comp"], 2);
}

}  // namespace
}  // namespace udl::test
