// udl compile, --via compositional and --latex, as a user meets them.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "tests/support/command_line.hpp"

namespace udl::compiling {
namespace {

using test::run_udl;
using testing::AllOf;
using testing::HasSubstr;

std::string paper() { return test::source_path("docs/examples/paper.udl"); }

std::string printed(const std::vector<std::string>& arguments, const std::string& input = {}) {
  const props::Finished finished = run_udl(arguments, input);
  EXPECT_EQ(finished.code, 0) << finished.errors;
  return finished.output;
}

TEST(CompileCommand, PrintsAProgramThatRunsOnOtherFacts) {
  const props::ScratchFolder folder;
  const std::string compiled =
      folder.write("compiled.udl", printed({"compile", paper(), "--universe", "a,b,c"}));
  const std::string facts = "emp_man(a, a). emp_man(b, c). dep_B(a). dep_B(b).";
  EXPECT_THAT(
      printed({"run", compiled, "-", "--goal", "change_man(X)", "--json"}, facts),
      AllOf(HasSubstr(R"json([["X = a"]])json"), HasSubstr(R"json(["emp_man(a, a)"])json")));
}

TEST(CompileCommand, GivesAProgramThatRefusesOtherConstants) {
  const props::ScratchFolder folder;
  const std::string compiled =
      folder.write("compiled.udl", printed({"compile", paper(), "--finite"}));
  for (const auto& [facts, goal] :
       {std::pair("emp_man(b, d).", "ins_man(X)"), std::pair("emp_man(b, c).", "ins_man(d)")}) {
    const props::Finished finished = run_udl({"run", compiled, "-", "--goal", goal}, facts);
    EXPECT_EQ(finished.code, 2);
    EXPECT_THAT(finished.errors, HasSubstr("the constant d is outside the universe {b, c}"));
  }
}

TEST(CompileCommand, KeepsPredicatesIntensionalWhenReadBack) {
  const std::string compiled = printed({"compile", "-"}, "p(X) :- X = a. q(X) :- +e(X), -e(X).");
  EXPECT_EQ(compiled, "p(a) :- true.\nq(a) :- false.\n");
  for (const char* goal : {"+p(b)", "+q(b)"}) {
    EXPECT_THAT(run_udl({"run", "-", "--goal", goal}, compiled).errors, HasSubstr("intensional"));
  }
}

TEST(CompileCommand, DoesNotMissFacts) {
  EXPECT_EQ(run_udl({"compile", "-"}, "p(X) :- e(X).").errors, "");
}

TEST(CompileCommand, ShowsRoundsAndStages) {
  EXPECT_EQ(printed({"compile", paper(), "--rounds", "3", "--count"}), "7\n");
  EXPECT_THAT(printed({"compile", paper(), "--finite", "--stage", "positive"}),
              HasSubstr("not ins_man(X)."));
  EXPECT_EQ(printed({"compile", "-", "--json"}, "#universe a, \"B\". p(X) :- q(X). q(a) :- e(a)."),
            R"json({"universe": ["a", "\"B\""], "rules": ["p(a) :- e(a).", "q(a) :- e(a)."]})json"
            "\n");
}

TEST(CompileCommand, PrintsNothingWhenItStops) {
  struct Row {
    std::vector<std::string> arguments;
    int status;
    const char* message;
  };
  for (const auto& [arguments, status, message] : std::vector<Row>{
           {{"compile", paper(), "--max-size", "100000"}, 3, "rem_man is recursive"},
           {{"run", paper(), "--via", "compositional", "--max-size", "100000"}, 3, "--universe"},
           {{"compile", paper(), "--universe", "a,b,c", "--max-size", "10"},
            3,
            "rem_man in round 3"},
           {{"compile", paper(), "--rounds", "999", "--max-size", "99"}, 3, "limit of 99 literals"},
           {{"compile", paper(), "--latex", "--json"}, 2, "cannot be combined"},
           {{"compile", paper(), "--rounds", "1", "--stage", "factored"}, 2, "--rounds"},
       }) {
    const props::Finished finished = run_udl(arguments);
    EXPECT_EQ(finished.code, status) << message;
    EXPECT_EQ(finished.output, "");
    EXPECT_THAT(finished.errors, HasSubstr(message));
  }
}

TEST(ViaCompositional, AgreesWithTheEngine) {
  for (const char* command : {"run", "answers"}) {
    std::vector<std::string> arguments{command,         paper(),          "--finite",
                                       "--goal",        "not ins_man(b)", "--goal",
                                       "change_man(X)", "--goal",         "rem_man(X, Y)"};
    const std::string expected = printed(arguments);
    arguments.insert(arguments.end(), {"--via", "compositional"});
    EXPECT_EQ(printed(arguments), expected);
  }
}

TEST(Latex, UsesThePapersNotation) {
  EXPECT_THAT(
      printed({"compile", paper(), "--universe", "a,b,c", "--latex"}),
      AllOf(HasSubstr(R"($\mathcal{H} = \{a$, $b$, $c\}$)"),
            HasSubstr(R"($\mathit{emp\_man}(Z_{1}, Y)$)"),
            HasSubstr(R"(\item $\mathit{change\_man}(X) \leftarrow +\mathit{emp\_man}(X, X)$, )"
                      R"($\mathit{dep\_B}(X) \diamond \forall Y\, )"
                      R"((X = Y \vee \neg \mathit{emp\_man}(X, Y))$)")));
  EXPECT_THAT(printed({"fix", paper(), "--latex"}),
              HasSubstr(R"(\item $\neg \mathit{emp\_man}(X, Y) \leftarrow Y \neq b$, $Y \neq c$)"));
}

constexpr const char* awkward_constants = R"(
  p("\\input{x} $1 & 5% #a_b") :- e("é漢😀", "--", "^^M~<|>!`\n", -7, "").
  p(X) :- e(X, X, X, X, _), (f ; not g, exists _Y (h(_Y))).)";

TEST(Latex, KeepsTextAsText) {
  EXPECT_THAT(printed({"compile", "-", "--latex"}, awkward_constants),
              AllOf(HasSubstr(R"({\symbol{92}}{\symbol{92}}input\{x\}\ \$1\ \&\ 5\%\ \#a\_b)"),
                    HasSubstr(R"(é{\symbol{92}}u6f22{\symbol{92}}ud83d{\symbol{92}}ude00)"),
                    HasSubstr("-{}-{}"), HasSubstr(R"({\symbol{94}}{\symbol{94}}M)")));
}

TEST(Latex, IsAcceptedByLatex) {
  if (!props::find_program("pdflatex")) {
    GTEST_SKIP() << "pdflatex is not on PATH";
  }
  const props::ScratchFolder folder;
  folder.write("rules.tex", "\\documentclass{article}\\begin{document}\n" +
                                printed({"compile", paper(), "--finite", "--latex"}) +
                                printed({"fix", paper(), "--latex"}) +
                                printed({"compile", "-", "--latex"}, awkward_constants) +
                                "\\end{document}\n");
  const props::Finished finished = props::run_process(
      {.command = {"pdflatex", "-halt-on-error", "-no-shell-escape", "-draftmode", "rules.tex"},
       .folder = folder.path()});
  EXPECT_EQ(finished.code, 0) << finished.output;
}

}  // namespace
}  // namespace udl::compiling
