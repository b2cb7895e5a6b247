#include "solver/internal/dependencies.hpp"

#include <gmock/gmock.h>

#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

std::string strata_of(const std::string& text, bool fewest = false) {
  Store store;
  const Program program = parse_program(store, text, "f.udl");
  const Dependencies dependencies(store, program.rules);
  std::string shown;
  for (const Stratum& stratum : fewest ? dependencies.fewest_strata() : dependencies.strata()) {
    for (const Symbol predicate : stratum.predicates) {
      shown += store.text(predicate);
    }
    shown += stratum.recursive ? "* " : " ";
  }
  return shown;
}

TEST(Strata, ComeBottomUp) {
  const std::string program = "d :- not c, e. c :- a. a :- b. b :- a. b :- e. f :- e, (d).";
  EXPECT_EQ(strata_of(program), "ab* c d f ");
  EXPECT_EQ(strata_of(program, true), "abc* d f ");
}

TEST(Strata, RecursionThroughNegationShowsTheCycle) {
  const auto error = [](const char* text) { return test::error_text([&] { strata_of(text); }); };
  EXPECT_THAT(error("p :- e, not q.\nq :- r.\nr :- p."),
              testing::AllOf(testing::StartsWith("f.udl:1:13: error: recursion through negation"),
                             testing::HasSubstr("p -> not q -> r -> p"),
                             testing::HasSubstr("f.udl:3:6: note: r depends on p")));
  EXPECT_THAT(error("p :- (p ; e)."), testing::HasSubstr("p -> not p"));
}

TEST(Strata, ALongChainNeedsNoDeepRecursion) {
  Store store;
  const Program program =
      parse_program(store, test::repeated(50'000, [](int at) {
                      return "p" + std::to_string(at) + " :- not p" + std::to_string(at + 1) + ".";
                    }));
  EXPECT_EQ(Dependencies(store, program.rules).fewest_strata().size(), 50'000U);
}

}  // namespace
}  // namespace udl
