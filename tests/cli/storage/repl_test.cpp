// `udl repl` as a script sees it.
#include <gmock/gmock.h>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

struct Dialogue {
  std::string typed;
  std::string printed;
  /// A part of standard error, which is otherwise empty.
  std::string reported{};
};

void expect_dialogue(const Dialogue& it, const std::vector<std::string>& words) {
  SCOPED_TRACE(it.typed);
  const props::Finished finished = run_udl(words, it.typed);
  EXPECT_EQ(finished.output, it.printed);
  EXPECT_THAT(finished.errors, testing::HasSubstr(it.reported));
  EXPECT_EQ(finished.errors.empty(), it.reported.empty()) << finished.errors;
  EXPECT_EQ(finished.code, finished.errors.find("error:") == std::string::npos ? 0 : 2);
}

TEST(Repl, BehavesAlikeInMemoryAndOnADatabase) {
  const std::vector<Dialogue> dialogues{
      {"e(a).\np(X) % one. \n  :- /* two.\n */ e(X),\n\n X != \"b.\".\n?- p(X).\n",
       "  X = a\ncommit: 1 answer, 0 insertions, 0 deletions\n"},
      {"e(a). e(b).\n?- +e(a), +e(c), -e(b), -e(d).\ne(z). e(a).\n?- +e(a).\n:undo\n:undo\n:list\n",
       "  true\n  insert e(a)\n  insert e(c)\n  delete e(b)\n  delete e(d)\n"
       "commit: 1 answer, 2 insertions, 2 deletions\n"
       "  true\n  insert e(a)\ncommit: 1 answer, 1 insertion, 0 deletions\n"
       "  delete e(z)\nundone\n  insert e(b)\n  delete e(c)\nundone\ne(a).\ne(b).\n"},
      {"e(a).\n:undo\n:undo\n:list\n", "  delete e(a)\nundone\nthere is nothing to take back\n"},
      {"p(X) :- e(X).\nq :- p(a).\n:forget p\n:undo\n:undo\n:list\n",
       "  restore p(X) :- e(X).\nundone\n  remove q :- p(a).\nundone\np(X) :- e(X).\n"},
      {"#universe a.\n:undo\ne(b).\n:list\n", "undone\ne(b).\n"},
      {"late(X) :- owes(X).\nlate(Who).\n:undo\n:list\n",
       "  remove late(Who).\nundone\nlate(X) :- owes(X).\n", "'?- late(Who).'"},
      {"e(a).\n:answers e(X), -e(X).\n:list e\n", "  X = a  with -e(a)\n1 answer\ne(a).\n"},
      {"p(X) :- e(X).\np(b).\n:list p\n:forget p\np(a, b).\n:list\n",
       "p(X) :- e(X).\np(b) :- true.\np(a, b).\n"},
      {"#universe a, b.\n:neg X = a, Y = a\n:quit\n:list\n", "X != a ; Y != a\n"},
      {"e(a).\n?- ee(X).\n", "commit: 0 answers, 0 insertions, 0 deletions\n",
       "ee is used but never"},
      {"p(X) :- q(X). q(X) :- e(X).\n:compile p(X)\n", "p(X) :- e(X).\nq(X) :- e(X).\n"},
      // An error loses nothing that was there, and adds nothing of its own entry.
      {"e(a).\nf(b). e(a, b).\n:list\n", "e(a).\n", "e has 2 arguments"},
      {"p :- not q.\nf(b). q :- not p.\n:list\n", "p :- not q.\n", "negation"},
      {"#universe a.\ne(a).\ne(b).\n:list e\n", "e(a).\n", "outside the universe"},
      {"e(\"a).\ne(b).\n:list\n", "e(b).\n", "not closed"},
      {"e(a).\ne(b)\n:list\n", "e(a).\n", "error"},
      {"e(a).\n:load no-such-file\n:list\n", "e(a).\n", "cannot read"},
      {":nonsense\n", "", "there is no command :nonsense"},
      {":neg\n", "", ":neg takes a FORMULA"},
      {":list q\n", "", "there is no predicate q"},
  };
  for (const Dialogue& it : dialogues) {
    const props::ScratchFolder folder;
    expect_dialogue(it, {"repl"});
    expect_dialogue(it, {"repl", "--db", (folder.path() / "state.db").string()});
  }
}

TEST(Repl, FactsBecomeRulesWithTheirPredicatesFirstRule) {
  expect_dialogue(
      {"p(a).\np(X) :- e(X).\n:list\n:undo\n?- +p(b).\n:list\n",
       "p(X) :- e(X).\np(a) :- true.\n"
       "  remove p(X) :- e(X).\n  remove p(a) :- true.\n  insert p(a)\nundone\n"
       "  true\n  insert p(b)\ncommit: 1 answer, 1 insertion, 0 deletions\np(a).\np(b).\n"},
      {"repl"});
}

TEST(Repl, LoadingAgainReplacesAFilesRulesAndRunsNoGoal) {
  const props::ScratchFolder folder;
  static_cast<void>(folder.write("e.csv", "a\n"));
  const std::string path = folder.write("p.udl", "#input e \"e.csv\". p(X) :- e(X). ?- -e(a).");
  expect_dialogue({":load " + path + "\n:list\n",
                   "loaded " + path + ", without running its 1 goal\np(X) :- e(X).\ne(a).\n"},
                  {"repl", path});
}

TEST(Repl, UndoTakesBackALoadedFileAndForgottenFacts) {
  const props::ScratchFolder folder;
  const std::string path = folder.write("p.udl", "e(a). p(X) :- e(X).");
  const Dialogue load{":load " + path + "\n:undo\n:list\n",
                      "loaded " + path + "\n  remove p(X) :- e(X).\n  delete e(a)\nundone\n"};
  expect_dialogue(load, {"repl"});
  expect_dialogue(load, {"repl", "--db", (folder.path() / "state.db").string()});
  expect_dialogue({"e(a).\n:forget e\n:undo\n:undo\ne(a, b).\n:list\n",
                   "  insert e(a)\nundone\n  delete e(a)\nundone\ne(a, b).\n"},
                  {"repl"});
}

TEST(Repl, ADatabaseKeepsFactsForTheNextRun) {
  const props::ScratchFolder folder;
  const std::vector<std::string> words{"repl", "--db", (folder.path() / "state.db").string()};
  expect_dialogue({"e(a).\n", ""}, words);
  expect_dialogue({"e(b).\n:list\n", "e(a).\ne(b).\n"}, words);
  expect_dialogue({"e(b, c).\n:list\n", "e(a).\ne(b).\n", "table e has 1 column"}, words);
}

}  // namespace
}  // namespace udl::test
