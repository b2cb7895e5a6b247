// Columns by name, updates, foreign keys and triggers in tables that another program made.
#include <fmt/format.h>

#include "tests/solver/storage/database_fixture.hpp"

namespace udl::test {
namespace {

using ChangedRows = OnDatabase;
using testing::HasSubstr;

TEST_F(ChangedRows, KeepTheirOtherCellsRowidAndChildren) {
  for (const char* const shape :
       {"(id INTEGER PRIMARY KEY, photo, boss)", "(id UNIQUE, photo, boss)",
        "(id PRIMARY KEY, photo, boss) WITHOUT ROWID"}) {
    given(fmt::format(
        "DROP TABLE IF EXISTS Staff; DROP TABLE IF EXISTS badge; CREATE TABLE Staff{};"
        "CREATE TABLE badge(owner REFERENCES Staff(id) ON DELETE CASCADE);"
        "INSERT INTO Staff VALUES (1, x'00ff', 2), (2, x'', NULL); INSERT INTO badge VALUES (1)",
        shape));
    file = DatabaseFile(store, path, {.foreign_keys = true});
    run(R"(#table boss "staff" (ID, boss). ?- -boss(1, 2), +boss(1, 3).)");
    EXPECT_EQ(query("SELECT id, quote(photo), boss FROM Staff; SELECT * FROM badge"),
              "1|X'00FF'|3\n2|X''|NULL\n1\n");
  }
}

TEST_F(ChangedRows, HaveTheSameKeyIfTheTableSaysSo) {
  given("CREATE TABLE t(name COLLATE NOCASE PRIMARY KEY, other); INSERT INTO t VALUES ('ann', 1)");
  run(R"(#table name "t" (name). ?- -name(ann), +name("Ann").)");
  EXPECT_EQ(query("SELECT * FROM t"), "Ann|1\n");
}

TEST_F(ChangedRows, SwapUniqueValues) {
  given(
      "CREATE TABLE seat(id INTEGER PRIMARY KEY, at INT NOT NULL UNIQUE CHECK (at > 0), other "
      "TEXT) STRICT;"
      "CREATE TABLE coat(at REFERENCES seat(at) ON UPDATE CASCADE ON DELETE CASCADE);"
      "INSERT INTO seat VALUES (1, 1, 'a'), (2, 2, 'b'), (3, 3, 'c'); INSERT INTO coat VALUES (1)");
  file = DatabaseFile(store, path, {.foreign_keys = true});
  const std::string at = R"(#table at "seat" (id, at). )";
  run(at + "to(1, 2). to(2, 3). to(3, 1). ?- at(I, A), to(A, B), -at(I, A), +at(I, B).");
  EXPECT_EQ(query("SELECT * FROM seat; SELECT * FROM coat"), "1|2|a\n2|3|b\n3|1|c\n2\n");
  expect_refusal(at + "?- -at(1, 2), +at(1, 3).", "UNIQUE");
  expect_refusal(at + "?- -at(1, 2), +at(1, 3), -at(2, 3), +at(2, 2), +at(4, 0).", "CHECK");
  expect_refusal(at + "?- +at(4, 0).", "CHECK");
  run(at + "?- -at(1, 2), +at(1, 3), -at(2, 3).");
  EXPECT_EQ(query("SELECT * FROM seat"), "1|3|a\n3|1|c\n");
}

TEST_F(ChangedRows, WithoutAKeyAreRefusedIfTheyWouldLoseCells) {
  given(
      "CREATE TABLE t(name, state, note DEFAULT 'none');"
      "INSERT INTO t VALUES ('a', 'new', 1), ('a', 'new', x'02'), ('b', 'new', 3)");
  const std::string part = R"(#table p "t" (name, state). )";
  expect_refusal(part + "?- -p(a, new), +p(a, done).", "would lose its other cells");
  run(R"(#table r "t" (rowid, state). ?- -r(3, new), +r(3, done).)");
  const std::string all = "SELECT rowid, name, state, quote(note) FROM t";
  const Outcome undo = run_for_undo(part + "?- -p(a, new).");
  run(part + "?- +p(c, new).");
  EXPECT_EQ(query(all), "3|b|done|3\n4|c|new|'none'\n");
  file.commit(parse_program(store, part), undo);
  EXPECT_EQ(query(all), "1|a|new|1\n2|a|new|X'02'\n3|b|done|3\n4|c|new|'none'\n");
}

TEST_F(ChangedRows, HaveNoKeyWhereItIsNull) {
  given("CREATE TABLE t(a UNIQUE, b, c); INSERT INTO t VALUES (NULL, 1, x'01')");
  expect_refusal(R"(#table p "t" (a, b). ?- -p(null, 1), +p(null, 3).)",
                 "would lose its other cells");
}

TEST_F(ChangedRows, ComeBackBesideARowThatTookTheirRowid) {
  given("CREATE TABLE t(v); INSERT INTO t VALUES ('5')");
  const Outcome undo = run_for_undo("?- -t(5).");
  given("INSERT INTO t VALUES ('other')");
  Outcome redo;
  file.commit({}, undo, {}, &redo);
  EXPECT_EQ(query("SELECT quote(v) FROM t"), "'other'\n'5'\n");
  file.commit({}, redo);
  EXPECT_EQ(state(), "t(other)");
}

TEST_F(ChangedRows, MayHaveAnyNames) {
  given(R"(CREATE TABLE "a""; --{0}"("{}" PRIMARY KEY, "?1", rowid, oid, "x""y");)"
        R"(INSERT INTO "a""; --{0}" VALUES (1, 2, 3, 4, 5), (6, 7, 3, 4, 5))");
  run(R"(#table p "a\"; --{0}" ("{}", "?1"). ?- -p(1, 2), +p(1, 9), -p(6, 7).)");
  EXPECT_EQ(query(R"(SELECT * FROM "a""; --{0}")"), "1|9|3|4|5\n");
}

TEST_F(ChangedRows, NeedATableDirectiveThatFits) {
  given(
      "CREATE TABLE staff(a, b); CREATE VIEW v AS SELECT b, a FROM staff; INSERT INTO staff VALUES "
      "(1, 2)");
  EXPECT_EQ(run(R"(#table p "v" (a). #table q "staff". ?- p(X), q(X, Y).)"), "X = 1, Y = 2");
  expect_refusal(R"(#table p "staf". ?- p(X).)", R"(no table "staf"; did you mean "staff"?)");
  expect_refusal(R"(#table p "staff" (c). ?- p(X).)", R"(no column "c")");
  expect_refusal(R"(#table p "staff" (a, "A"). ?- p(X, Y).)", "named twice");
  expect_refusal(R"(#table p "staff" (a). ?- p(X, Y).)", "its #table staff has 1 column");
}

TEST_F(ChangedRows, MustSatisfyForeignKeysAtTheEndOfAGoal) {
  given(
      "CREATE TABLE team(id TEXT PRIMARY KEY);"
      "CREATE TABLE member(who TEXT PRIMARY KEY, team REFERENCES team ON DELETE RESTRICT)");
  run("?- +team(old). ?- -team(old).");
  EXPECT_EQ(shown(warnings),
            "warning: table team has foreign keys, which only --foreign-keys enforces\n");
  file = DatabaseFile(store, path, {.foreign_keys = true});
  run("?- +member(ann, red), +team(red).");
  expect_refusal("?- -team(red).", "a row of member would refer to none of team");
  expect_refusal("?- +member(bo, blue).", "FOREIGN KEY");
  run("?- -team(red), +team(blue), -member(ann, red), +member(ann, blue).");
  EXPECT_EQ(state(), "member(ann, blue), team(blue)");
}

TEST_F(ChangedRows, AreFoundBeforeAForeignKeyActsOnThem) {
  given(
      "CREATE TABLE a(id PRIMARY KEY); CREATE TABLE b(id PRIMARY KEY, a REFERENCES a ON DELETE SET "
      "NULL);"
      "CREATE TABLE c(id PRIMARY KEY, a REFERENCES a ON DELETE CASCADE);"
      "INSERT INTO a VALUES (1), (2); INSERT INTO b VALUES (1, 1); INSERT INTO c VALUES (1, 1), "
      "(2, 1)");
  file = DatabaseFile(store, path, {.foreign_keys = true, .on_warning = collect_warnings()});
  const Outcome undo = run_for_undo("?- -a(1), -b(1, 1), -c(1, 1), +c(1, 2).");
  EXPECT_EQ(state(), "a(2), c(1, 2)");
  file.commit({}, undo);
  EXPECT_EQ(state(), "a(1), a(2), b(1, 1), c(1, 1)");
  EXPECT_THAT(shown(warnings), HasSubstr("but not the other rows"));
}

TEST_F(ChangedRows, WarnOfWhatAnUndoMissesAfterAChangeToAPlainTable) {
  run("team(red). ?- true.");
  given(
      "CREATE TABLE member(team REFERENCES team ON DELETE CASCADE); INSERT INTO member VALUES "
      "('red')");
  file = DatabaseFile(store, path, {.foreign_keys = true, .on_warning = collect_warnings()});
  file.commit({}, run_for_undo("?- +team(blue)."));
  EXPECT_THAT(warnings, testing::IsEmpty());
  file.commit({}, run_for_undo("?- -team(red)."));
  EXPECT_THAT(shown(warnings), HasSubstr("but not the other rows"));
}

TEST_F(ChangedRows, MustAgreeWithGeneratedColumns) {
  given(
      "CREATE TABLE t(id INTEGER PRIMARY KEY, loud AS (upper(name)), name, size AS (length(name)) "
      "STORED)");
  run(R"(?- +t(1, "PEN", pen, 3). ?- -t(1, "PEN", pen, 3), +t(1, "INK", ink, 3).)");
  expect_refusal("?- +t(2, other, ink, 3).", "would not keep t(2, other, ink, 3)");
  file.commit({}, run_for_undo(R"(?- -t(1, "INK", ink, 3).)"));
  EXPECT_EQ(query("SELECT * FROM t"), "1|INK|ink|3\n");
}

TEST_F(ChangedRows, LeaveTriggersTheirPolicyButReplaceNoRow) {
  given(
      "CREATE TABLE emp(id PRIMARY KEY, name UNIQUE ON CONFLICT REPLACE, dept);"
      "CREATE TABLE dept(name PRIMARY KEY);"
      "CREATE TRIGGER k BEFORE INSERT ON emp BEGIN INSERT OR IGNORE INTO dept VALUES (new.dept); "
      "END;"
      "CREATE VIEW v AS SELECT * FROM emp; CREATE TRIGGER i INSTEAD OF INSERT ON v BEGIN "
      "INSERT INTO emp VALUES (new.id, new.name, new.dept); END");
  run("?- +emp(1, ann, it), +emp(2, bo, it), +dept(it).");
  expect_refusal("?- +emp(3, ann, it).", "UNIQUE constraint failed: emp.name");
  expect_refusal("?- +v(3, ann, hr).", "UNIQUE constraint failed: emp.name");
  const std::string name = R"(#table name "emp" (id, name). )";
  expect_refusal(name + "?- -name(2, bo), +name(2, ann).", "UNIQUE constraint failed: emp.name");
  run(name + "?- -name(2, bo), +name(2, ann), -name(1, ann), +name(1, bo).");
  EXPECT_EQ(query("SELECT * FROM emp; SELECT * FROM dept"), "1|bo|it\n2|ann|it\nit\n");
}

TEST_F(ChangedRows, FireTheTriggerOfAnUpdateOnlyOnRequest) {
  given(
      "CREATE TABLE t(id PRIMARY KEY, v); INSERT INTO t VALUES (1, 'a'); CREATE TABLE log(what);"
      "CREATE TRIGGER d AFTER DELETE ON t BEGIN INSERT INTO log VALUES ('delete'); END;"
      "CREATE TRIGGER u AFTER UPDATE ON t BEGIN INSERT INTO log VALUES ('update'); END");
  run("?- -t(1, a), +t(1, b).");
  run(R"(#table t "t". ?- -t(1, b), +t(1, c).)");
  EXPECT_EQ(query("SELECT * FROM log"), "delete\nupdate\n");
}

TEST_F(ChangedRows, AreRefusedWholeWhenATriggerRollsBack) {
  given(
      "CREATE TABLE t(id PRIMARY KEY, v); INSERT INTO t VALUES (1, 'a'); CREATE TABLE seen(v "
      "UNIQUE);"
      "INSERT INTO seen VALUES ('b');"
      "CREATE TRIGGER u AFTER UPDATE ON t BEGIN INSERT OR ROLLBACK INTO seen VALUES (new.v); END");
  expect_refusal(R"(#table t "t". ?- -t(1, a), +t(1, b), -seen(b).)", "UNIQUE");
  EXPECT_EQ(state(), "seen(b), t(1, a)");
}

}  // namespace
}  // namespace udl::test
