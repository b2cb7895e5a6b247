#include "udl/kernel/database.hpp"

#include <gtest/gtest.h>

#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

TEST(Database, FactsComeOnceInTheOrderOfTheirTexts) {
  Store store;
  const Program program =
      parse_program(store, "z. z. e(b, b). e(b, a). e(a, c). e(b, a). d(2). d(10).");
  EXPECT_EQ(to_string(store, facts_of(store, program.facts)),
            "d(10), d(2), e(a, c), e(b, a), e(b, b), z");
}

TEST(Database, RefusesWhatIsNoFactOfItsWidth) {
  Store store;
  Database facts;
  add_fact(store, facts, parse_formula(store, "e(a)"));
  EXPECT_THROW(add_fact(store, facts, parse_formula(store, "e(a, b)")), std::invalid_argument);
  EXPECT_THROW(add_fact(store, facts, parse_formula(store, "e(X)")), std::invalid_argument);
  EXPECT_EQ(to_string(store, facts_of(store, facts)), "e(a)");
}

}  // namespace
}  // namespace udl
