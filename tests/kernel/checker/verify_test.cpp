// The format around the rules: header, formulas, and the steps that join other steps.
#include <gmock/gmock.h>

#include <fstream>
#include <sstream>

#include "tests/support/command_line.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

const std::string four_negations = R"(udl-certificate equivalence 1
universe open
left p("a b")
right not not not not p("a b")
#1 atom p "a\u0020b"
#2 not #1
#3 not #2
#4 not #3
#5 not #4
@1 #5 #3 double-negation P: #3
@2 #3 #1 double-negation P: #1
@3 #5 #1 chain @1 @2
@4 #1 #5 reverse @3
end
)";

std::string verdict_on(const std::string& text) {
  Store store;
  const Verdict verdict = verify(store, {"cert", text});
  if (verdict.claim) {
    const Term given = verdict.claim->given;
    return (given == truth ? "" : "given " + to_string(store, given) + ": ") +
           to_string(store, verdict.claim->left) + " <=> " + to_string(store, verdict.claim->right);
  }
  return std::to_string(verdict.reason.location.line()) + ": " + verdict.reason.message;
}

std::string edited(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

TEST(Verify, ToleratesLayout) {
  for (const std::string& text :
       {four_negations, edited(four_negations, "\n", "\r\n"),
        edited(four_negations, "\n", " \n\n "), edited(four_negations, " #", "   #"),
        edited(four_negations, "end\n", "end")}) {
    EXPECT_EQ(verdict_on(text), R"(p("a b") <=> not not not not p("a b"))");
  }
}

TEST(Verify, NamesTheLineAndTheFault) {
  const std::vector<std::array<std::string, 3>> faults{
      {"udl-certificate", "certificate", "1: expected `udl-certificate`"},
      {"equivalence", "magic", "1: this is not a certificate of an equivalence"},
      {"equivalence 1", "equivalence 3", "1: this release reads only versions 1 and 2"},
      {"open", "closed", "2: expected `open`"},
      {"open", "open a", "2: the line has too many words"},
      {"open", "finite", "2: expected"},
      {"open", "finite a", "5: a constant is outside the universe"},
      {"left p", "left +p", "3: "},
      {"left p", "left " + std::string(5000, '(') + "p", "3: "},
      {"left p", "left q", "14: the last step is not the claim"},
      {"#2 not #1", "#2 not #2", "6: expected the number of an earlier formula"},
      {"#2 not #1", "#2 not #0", "6: expected the number of an earlier formula"},
      {"#2 not #1", "#2 not #18446744073709551617", "6: expected the number of an earlier formula"},
      {"#2 not #1", "#3 not #1", "6: expected `#2`"},
      {"#2 not #1", "#2 not #1 #1", "6: wrong number of operands"},
      {"#2 not #1", "#2 not X", "6: a connective joins formulas"},
      {"#2 not #1", "#2 nand #1", "6: unknown kind of formula"},
      {"#2 not #1", "#2 exists a #1", "6: a quantifier binds a variable"},
      {"#2 not #1", "#2 atom q #1", "6: an argument is a variable or a constant"},
      {"#2 not #1", "#2 equal X a=b%", "6: expected a variable or a constant"},
      {"#2 not #1", "#2 equal X _", "6: expected a variable or a constant"},
      {"#2 not #1\n#3 not #2", "#2 and\n#3 and #1 #2", "7: an `and` or `or` must be written flat"},
      {"double-negation P: #3", "trust-me", "10: step @1: unknown rule"},
      {"P: #3", "P: X", "10: step @1 (double-negation): P is given the wrong sort of term"},
      {"P: #3", "Q: #3", "10: step @1 (double-negation): expected `P:`"},
      {"P: #3", "P:", "10: step @1 (double-negation): the line is cut short"},
      {"P: #3", "P: #3 Q: #3", "10: step @1 (double-negation): the line has too many words"},
      {"P: #3", "P: #2", "10: step @1 (double-negation): it does not apply to the left formula"},
      {"chain @1 @2", "chain @2", "12: step @3 (chain): a link does not start where"},
      {"chain @1 @2", "chain @1", "12: step @3 (chain): it does not give the right formula"},
      {"chain @1 @2", "chain @3", "12: step @3 (chain): expected the number of an earlier step"},
      {"chain @1 @2", "atom @1", "12: step @3 (atom): wrong number of operands"},
      {"reverse @3", "reverse @2", "13: step @4 (reverse): it does not give the right formula"},
      {"end\n", "", "13: the certificate is cut off before `end`"},
      {"end\n", "end\nend\n", "15: there is more after `end`"},
  };
  for (const auto& [from, to, fault] : faults) {
    EXPECT_THAT(verdict_on(edited(four_negations, from, to)), testing::StartsWith(fault)) << to;
  }
}

const std::string upper_half = R"(udl-certificate equivalence 2
universe open
given X in 0..9
left X not in 10..20
right true
#1 set 0..9
#2 set 10..20
#3 in X #1
#4 in X #2
#5 not #4
#6 and #3 #5
@1 #6 #3 in-difference T: X A: #1 B: #2
end
)";

TEST(Verify, NamesTheFaultInSetsAndInWhatIsGiven) {
  EXPECT_EQ(verdict_on(upper_half), "given X in 0..9: X not in 10..20 <=> true");
  const std::vector<std::array<std::string, 3>> faults{
      {"equivalence 2", "equivalence 1", "3: expected `left`"},
      {"2\nuniverse open\ngiven X in 0..9", "1\nuniverse open\n", "6: a set needs version 2"},
      {"given X in 0..9", "", "13: the last step is not the claim"},
      {"given X in 0..9", "given X in 0..10", "13: the last step is not the claim"},
      {"10..20", "9..20", "12: step @1 (in-difference): it does not give the right formula"},
      {"set 0..9", "set X", "6: a set holds constants"},
      {"set 0..9", "set 0..9223372036854775808", "6: "},
      {"set 0..9", "set 00..9", "6: "},
      {"set 10..20", "set #1", "7: a set holds constants"},
      {"in X #2", "in X #3", "9: `in` takes a variable or constant, and a set"},
      {"not #4", "not #2", "10: a connective joins formulas"},
      {"@1 #6 #3", "@1 #1 #1", "12: step @1: expected a formula, not a set"},
      {"A: #1", "A: #3", "12: step @1 (in-difference): A is given the wrong sort of term"},
      {"in-difference T: X", "and-false P: #1", "12: step @1 (and-false): P is given the wrong"},
      {"in-difference T: X A: #1 B: #2", "in-list T: X C: Y", "12: step @1 (in-list): a set holds"},
  };
  for (const auto& [from, to, fault] : faults) {
    EXPECT_THAT(verdict_on(edited(upper_half, from, to)), testing::StartsWith(fault)) << to;
  }
  const std::string finite = edited(upper_half, "open", "finite 1, 15");
  EXPECT_EQ(verdict_on(finite), verdict_on(upper_half));
  EXPECT_EQ(verdict_on(edited(finite, "set 0..9", "set a")),
            "6: a constant is outside the universe");
}

TEST(Verify, RejectsAClaimWithoutSteps) {
  EXPECT_EQ(verdict_on("udl-certificate equivalence 1\nuniverse open\nleft p\nright p\nend\n"),
            "5: there is no step");
}

const std::string any_header = "udl-certificate equivalence 1\nuniverse open\nleft p\nright p\n";

TEST(Verify, RejectsAFormulaTooDeepForTheStack) {
  std::string text = any_header + "#1 atom p\n";
  for (int number = 2; number < 5000; ++number) {
    text += "#" + std::to_string(number) + " not #" + std::to_string(number - 1) + "\n";
  }
  EXPECT_THAT(verdict_on(text), testing::HasSubstr("deep"));
}

TEST(Verify, RefusesToBuildFarMoreThanIsWritten) {
  constexpr int width = 3000;
  std::string text = any_header;
  std::string first_half;
  std::string second_half;
  for (int number = 1; number <= 2 * width; ++number) {
    text += "#" + std::to_string(number) + " atom p" + std::to_string(number) + "\n";
    (number <= width ? first_half : second_half) += " #" + std::to_string(number);
  }
  text += "#6001 and" + first_half + "\n@1 #1 #1 and-distribute P: #6001 F:" + second_half;
  EXPECT_THAT(verdict_on(text), testing::HasSubstr("larger than the certificate"));
}

TEST(Verify, StopsWhenTimeIsUp) {
  Store store;
  const Limits limits{.deadline = std::chrono::steady_clock::time_point::min()};
  EXPECT_THROW(static_cast<void>(verify(store, {"cert", four_negations}, limits)), LimitReached);
}

std::string verdict_on_fixture(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(test::source_path("tests/kernel/checker/" + name)).rdbuf();
  return verdict_on(text.str());
}

// Written by the first release. These files never change, and every later release must read them.
TEST(Verify, ReadsVersionOne) {
  const std::vector<std::pair<std::string, std::string>> fixtures{
      {"example-6.cert",
       "not (X = a, exists Y (f(X, Y), q(X, Y))) <=> forall Y (X != a ; not f(X, Y) ; not q(X, "
       "Y))"},
      {"pigeons.cert", "X != Y, X != Z, Y != Z <=> false"},
      {"quantifiers.cert",
       "exists Z (X != Z, (Y = Z ; q)) ; forall X (X != Y ; exists Y (e(X, Y))) <=> "
       "exists Y1 (X != Y ; e(Y, Y1) ; q)"},
      {"table.cert", R"(not (X = c ; X = a, Y = "b c" ; X = b, Y = a) <=> )"
                     R"(X = a, Y != "b c" ; X != a, X != b, X != c ; X = b, Y != a)"},
  };
  for (const auto& [name, claim] : fixtures) {
    EXPECT_EQ(verdict_on_fixture("version-1/" + name), claim);
  }
}

TEST(Verify, ReadsVersionTwo) {
  EXPECT_EQ(verdict_on_fixture("version-2/ports.cert"),
            "given Port in 0..65535, Proto in {tcp, udp}: "
            "not (Port in 0..1023, Proto = tcp) <=> Port in 1024..65535 ; Proto = udp");
  EXPECT_EQ(verdict_on_fixture("version-2/quantifiers.cert"),
            "X != a, X not in 1..2, 1 not in {2, a}, 2 in 1..5, exists Z (X != Z, Z in 0..9), "
            "exists Z (X != Z, Z not in {1, a}) <=> X not in {1..2, a}");
  EXPECT_EQ(
      verdict_on_fixture("version-2/cases.cert"),
      "exists Z (Z not in 0..6, (X = Z ; Z in 1..5), (Y = Z ; Z = 3)) <=> X = Y, X not in 0..6");
}

}  // namespace
}  // namespace udl
