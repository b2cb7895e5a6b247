// `udl normalize`, `--proof` and `udl verify`, as a user runs them.
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include <filesystem>

#include "solver/src/storage/disk.hpp"
#include "tests/rewrite/families.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/rule_sets.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::test {
namespace {

using nlohmann::json;
using testing::HasSubstr;

const std::string example_6 = "not (X = a, exists Y (f(X, Y), q(X, Y)))";
const std::string normal_6 = "forall Y (X != a ; not f(X, Y) ; not q(X, Y))";

class Proofs : public testing::Test {
 protected:
  props::Finished with_proof(std::vector<std::string> arguments, const std::string& input = {}) {
    arguments.insert(arguments.end(), {"--proof", certificate});
    return run_udl(arguments, input);
  }

  [[nodiscard]] std::ptrdiff_t files() const {
    return std::distance(std::filesystem::directory_iterator(folder.path()), {});
  }

  props::ScratchFolder folder;
  std::string certificate = folder.path() / "claim.cert";
};

TEST_F(Proofs, NormalizePrintsInEachForm) {
  EXPECT_EQ(run_udl({"normalize", example_6}).output, normal_6 + "\n");
  EXPECT_EQ(run_udl({"normalize", "-", "--count"}, example_6).output, "3\n");
  EXPECT_EQ(json::parse(run_udl({"normalize", example_6, "--json"}).output),
            json({{"formula", normal_6}}));
  EXPECT_EQ(json::parse(run_udl({"normalize", example_6, "--json", "--count", "--trace"}).output),
            json({{"disjuncts", 3}, {"trace", 4}}));
  EXPECT_EQ(run_udl({"normalize", "X != a, X != b ; p", "--finite"}).output, "p\n");
  EXPECT_EQ(run_udl({"normalize", example_6, "--cross-check"}).errors, "Z3 confirms the result\n");
}

TEST_F(Proofs, TheTraceGivesRulePlaceBeforeAndAfter) {
  const json trace =
      json::parse(run_udl({"normalize", example_6, "--trace", "--json"}).output)["trace"];
  ASSERT_EQ(trace.size(), 4U);
  EXPECT_EQ(trace[2], json::parse(R"json({
      "rule": "not-and", "backwards": false, "place": ["disjunct 2", "forall Y"],
      "before": "not (f(X, Y), q(X, Y))", "after": "not f(X, Y) ; not q(X, Y)"})json"));
  EXPECT_THAT(run_udl({"normalize", "p(X), forall X (q(X))", "--trace"}).output,
              HasSubstr("1. forall-rename backwards, at conjunct 2\n"));
}

TEST_F(Proofs, EachCommandWritesACertificateOfItsResult) {
  struct Row {
    std::vector<std::string> command;
    std::string left;
    std::string right;
    json universe{};
  };
  const std::vector<Row> rows{
      {{"normalize", example_6}, example_6, normal_6},
      {{"normalize", "p"}, "p", "p"},
      {{"neg", "X = 2, Y = 3"}, "not (X = 2, Y = 3)", "X != 2 ; Y != 3"},
      {{"sol", "-p(X, Y), +p(a, b)"}, "not (X = a, Y = b)", "X != a ; Y != b"},
      {{"project", "X = Y, Y != a", "--onto", "X"}, "exists Y (X = Y, Y != a)", "X != a"},
      {{"sat", "X != a", "--universe", "a,\"B c\""},
       R"(exists X (X = "B c", X != a))",
       "true",
       json::array({"a", "\"B c\""})},
      {{"sat", "X != a, X != b", "--finite"}, "X != a, X != b", "false", json::array({"a", "b"})},
  };
  for (const auto& [command, left, right, universe] : rows) {
    SCOPED_TRACE(left);
    const auto plain = run_udl(command);
    const auto proving = with_proof(command);
    EXPECT_EQ(proving.code, plain.code);
    EXPECT_EQ(proving.output, plain.output);
    const auto verified = run_udl({"verify", certificate, "--json"});
    EXPECT_EQ(verified.code, 0);
    EXPECT_EQ(json::parse(verified.output),
              json({{"valid", true},
                    {"claim", {{"left", left}, {"right", right}, {"universe", universe}}}}));
  }
}

TEST_F(Proofs, AClaimSaysWhatIsGiven) {
  struct Row {
    std::vector<std::string> command;
    std::string given;
    std::string left;
    std::string right;
  };
  const std::string domain = "X in 0..9";
  const std::vector<Row> rows{
      {{"neg", "X < 5"}, domain, "X not in 0..4", "X in 5..9"},
      {{"neg", "X < 5", "--disjoint"}, domain, "X not in 0..4", "X in 5..9"},
      {{"normalize", "X < 5, X != a, p(X)"}, domain, "X != a, X in 0..4, p(X)", "X in 0..4, p(X)"},
      {{"sat", "X = 10"}, domain, "X = 10", "false"},
      {{"project", "X = Y", "--onto", "Y"},
       "exists X (X in 0..9)",
       "exists X (X = Y, X in 0..9)",
       "Y in 0..9"},
  };
  for (auto [command, given, left, right] : rows) {
    command.insert(command.end(), {"--given", domain, "--cross-check"});
    EXPECT_EQ(with_proof(command).errors, "Z3 confirms the result\n") << left;
    EXPECT_EQ(json::parse(run_udl({"verify", certificate, "--json"}).output)["claim"],
              json({{"given", given}, {"left", left}, {"right", right}, {"universe", nullptr}}));
  }
}

TEST_F(Proofs, ARejectionNamesTheStepAndExitsWithOne) {
  with_proof({"normalize", example_6});
  std::string text = storage::read_bytes(certificate);
  text.replace(text.find("not-exists"), std::string("not-exists").size(), "not-forall");
  const std::string reason = "step @2 (not-forall): it does not apply to the left formula";
  const auto plain = run_udl({"verify", "-"}, text);
  EXPECT_EQ(plain.code, 1);
  EXPECT_EQ(plain.output, "rejected\n");
  EXPECT_THAT(plain.errors, HasSubstr("<stdin>:18:1: error: " + reason));
  EXPECT_EQ(json::parse(run_udl({"verify", "-", "--json"}, text).output),
            json({{"valid", false}, {"line", 18}, {"reason", reason}}));
  EXPECT_EQ(run_udl({"verify", "-"}, "\xff\xfe").code, 1);
  EXPECT_EQ(run_udl({"verify", "-"}, "").code, 1);
}

TEST_F(Proofs, BadInputExitsWithTwo) {
  EXPECT_EQ(run_udl({"verify", certificate}).code, 2);
  EXPECT_EQ(with_proof({"normalize", "p(X"}).code, 2);
  EXPECT_EQ(with_proof({"normalize", "X = c", "--universe", "a,b"}).code, 2);
  EXPECT_EQ(run_udl({"neg", "X = a", "--proof", "-"}).code, 2);
  const auto nowhere = run_udl({"neg", "X = a", "--proof", folder.path() / "missing" / "x.cert"});
  EXPECT_EQ(nowhere.code, 2);
  EXPECT_EQ(nowhere.output, "");
  EXPECT_THAT(nowhere.errors, HasSubstr("cannot write"));
  EXPECT_EQ(files(), 0);
}

TEST_F(Proofs, ALimitLeavesTheOldFileAndNoOther) {
  folder.write("claim.cert", "old");
  const auto product =
      with_proof({"normalize", "-", "--max-size", std::to_string(scaled(1'000'000))},
                 repeated("(p{0} ; q{0})", ", ", 40));
  const auto pigeons = with_proof({"sat", pairwise_different(20), "--universe",
                                   repeated("c{0}", ",", 19), "--max-size", "10000"});
  for (const auto& stopped : {product, pigeons}) {
    EXPECT_EQ(stopped.code, 3);
    EXPECT_EQ(stopped.output, "");
    EXPECT_THAT(stopped.errors, HasSubstr("--max-size"));
  }
  EXPECT_EQ(storage::read_bytes(certificate), "old");
  EXPECT_EQ(files(), 1);
}

TEST_F(Proofs, ProgramsAndDataAreNotOverwritten) {
  for (const char* const name : {"a.udl", "A.UDL", "e.facts", "e.tsv", "e.csv", "E.CSV", "e.Tsv",
                                 "\xE9.udl", "\xE9.csv", ".udl", ".csv"}) {
    const std::string path = folder.write(name, "kept");
    EXPECT_EQ(run_udl({"neg", "X = a", "--proof", path}).code, 2) << name;
    EXPECT_EQ(storage::read_bytes(path), "kept");
  }
  const std::string database = folder.path() / "state";
  ASSERT_EQ(run_udl({"run", "-", "--db", database}, "e(a).").code, 0);
  EXPECT_EQ(run_udl({"neg", "X = a", "--proof", database}).code, 2);
  EXPECT_EQ(run_udl({"dump", "--db", database}).output, "e(a).\n");
}

TEST_F(Proofs, TheNegationOfRulesWithWildcardsIsProved) {
  Store store;
  RuleSets rules(store, 1);
  const std::string policy = to_string(store, rules.any_of(32, &RuleSets::policy_rule));
  ASSERT_EQ(with_proof({"neg", "-", "--count"}, policy).code, 0);
  EXPECT_EQ(run_udl({"verify", certificate}).code, 0);
}

TEST_F(Proofs, ALinkIsWrittenThrough) {
  const std::string target = folder.write("target", "");
  std::filesystem::create_symlink(target, certificate);
  with_proof({"neg", "X = a"});
  EXPECT_TRUE(std::filesystem::is_symlink(certificate));
  EXPECT_EQ(run_udl({"verify", target}).code, 0);
}

}  // namespace
}  // namespace udl::test
