#include <gmock/gmock.h>

#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {
namespace {

std::vector<std::string> warnings_about(const char* text) {
  Store store;
  std::vector<std::string> found;
  for (const Diagnostic& warning : warnings(store, parse_program(store, text))) {
    found.push_back(std::to_string(warning.location.column()) + ": " + warning.message);
  }
  return found;
}

TEST(Warnings, AnUnfilledPredicateGetsTheNearestName) {
  EXPECT_THAT(
      warnings_about("p :- egde(a), egde(b), rain. edge(a). ledger(a)."),
      testing::ElementsAre("6: egde is used but never filled, so it is empty; did you mean edge?",
                           "24: rain is used but never filled, so it is empty"));
  EXPECT_THAT(warnings_about("p :- +e(a), not e(a), f(a). #input f \"f.csv\"."),
              testing::IsEmpty());
}

TEST(Warnings, PrologsDifGetsAHintUnlessItIsDefined) {
  EXPECT_THAT(warnings_about("p :- dif(a, b)."),
              testing::ElementsAre(testing::HasSubstr("write X != Y")));
  EXPECT_THAT(warnings_about("p :- dif(a, b). dif(X, Y) :- X != Y."), testing::IsEmpty());
}

TEST(Warnings, AVariableOnlyUnderNot) {
  EXPECT_THAT(warnings_about("p(X) :- not e(X, Y). e(a, a)."),
              testing::ElementsAre(testing::StartsWith("18: Y occurs only under 'not'")));
  EXPECT_THAT(warnings_about("p(X) :- not e(X, _), Y != X. e(a, a). ?- not p(X)."),
              testing::IsEmpty());
}

}  // namespace
}  // namespace udl
