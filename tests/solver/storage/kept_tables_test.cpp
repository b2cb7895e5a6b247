// What a workspace keeps of a database follows every change to it, whoever makes it.
#include <fmt/format.h>

#include <optional>

#include "tests/solver/storage/database_fixture.hpp"
#include "udl/solver/workspace.hpp"

namespace udl::test {
namespace {

struct KeptTables : OnDatabase {
  std::optional<Workspace> workspace;

  void open(const std::string& rules) {
    workspace.emplace(store, parse_program(store, rules), file);
  }
  std::string ask(const std::string& goal) {
    return listed(store, workspace->run(parse_goal(store, goal, "goal")));
  }
};

TEST_F(KeptTables, FollowTheirOwnChangesAsTheTableSpellsThem) {
  given("CREATE TABLE t(k PRIMARY KEY, v REAL); INSERT INTO t VALUES ('a', 1)");
  open("value(V) :- t(_, V).");
  EXPECT_EQ(ask("value(V)"), R"(V = "1.0")");
  ask("+t(b, 2)");
  EXPECT_EQ(ask("value(V)"), R"(V = "1.0"; V = "2.0")");
  EXPECT_EQ(workspace->reuse().continued, 1);
  ask("-t(a, 1), +t(a, 3)");
  EXPECT_EQ(ask("value(V)"), R"(V = "2.0"; V = "3.0")");
}

TEST_F(KeptTables, AreDroppedWhenAnyoneElseWrites) {
  // A write to the log leaves the file itself as it was.
  for (const char* const mode : {"DELETE", "WAL"}) {
    given(fmt::format("PRAGMA journal_mode = {}; DROP TABLE IF EXISTS t; CREATE TABLE t(v)", mode));
    SqlClient other(path);
    open("p(V) :- t(V).");
    EXPECT_EQ(ask("p(V)"), "");
    other.run("INSERT INTO t VALUES ('a')");
    EXPECT_EQ(ask("p(V)"), "V = a");
    run("?- +t(b).");
    EXPECT_EQ(ask("p(V)"), "V = a; V = b");
    EXPECT_EQ(workspace->reuse().kept, 0);
    EXPECT_EQ(ask("p(V)"), "V = a; V = b");
    EXPECT_EQ(workspace->reuse().kept, 1);
  }
}

TEST_F(KeptTables, AreDroppedWhenAChangeReachesThemIndirectly) {
  given(
      "CREATE TABLE a(id PRIMARY KEY, x); CREATE TABLE child(a REFERENCES a ON DELETE CASCADE);"
      "CREATE TABLE b(id, x); CREATE VIEW v AS SELECT id FROM b; CREATE TABLE c(id);"
      "CREATE TABLE log(id); CREATE TRIGGER k AFTER INSERT ON c BEGIN INSERT INTO log VALUES "
      "(new.id); END; INSERT INTO a VALUES (1, 1); INSERT INTO child VALUES (1)");
  file = DatabaseFile(store, path, {.foreign_keys = true});
  open(R"(#table x "b" (x).
          p(child, X) :- child(X). p(log, X) :- log(X). p(v, X) :- v(X). p(x, X) :- x(X).)");
  EXPECT_EQ(ask("p(T, X)"), "T = child, X = 1");
  ask("-a(1, 1)");
  EXPECT_EQ(ask("p(T, X)"), "");
  ask("+c(2)");
  EXPECT_EQ(ask("p(T, X)"), "T = log, X = 2");
  ask("+b(3, 4)");
  EXPECT_EQ(ask("p(T, X)"), "T = log, X = 2; T = v, X = 3; T = x, X = 4");
}

TEST_F(KeptTables, StayAsTheyWereAfterARefusedChange) {
  given("CREATE TABLE t(v CHECK (v != 'bad')); INSERT INTO t VALUES ('a')");
  open("p(V) :- t(V). p(V) :- fresh(V).");
  EXPECT_EQ(ask("p(V)"), "V = a");
  EXPECT_THROW(ask("+fresh(b), -t(a), +t(bad)"), InputError);
  EXPECT_EQ(ask("p(V)"), "V = a");
  ask("+fresh(c)");
  EXPECT_EQ(ask("p(V)"), "V = a; V = c");
}

TEST_F(KeptTables, OfARelationOverLookupsFollowTheTable) {
  given(
      "CREATE TABLE e(a, b, PRIMARY KEY (a, b)); WITH n(i) AS (SELECT 1 UNION ALL SELECT i + 1 "
      "FROM n WHERE i < 2000) INSERT INTO e SELECT 'n' || i, 'm' || i FROM n");
  open("near(Y) :- e(n1, Y). near(Z) :- near(Y), e(Y, Z).");
  EXPECT_EQ(ask("near(Y)"), "Y = m1");
  ask("+e(m1, n2)");
  EXPECT_EQ(ask("near(Y)"), "Y = m1; Y = m2; Y = n2");
  ask("-e(n2, m2)");
  EXPECT_EQ(ask("near(Y)"), "Y = m1; Y = n2");
  EXPECT_FALSE(store.find("n1000"));
}

}  // namespace
}  // namespace udl::test
