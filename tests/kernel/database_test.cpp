#include "udl/kernel/database.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <random>

#include "kernel/internal/row_order.hpp"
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

TEST(Database, SortsTheSameWithAnyNumberOfWorkers) {
  Store store;
  std::mt19937 random(1);
  for (const std::size_t size : {0, 1, 2, 7, 500}) {
    Rows rows(3);
    for (Symbol& cell : rows.extend(size)) {
      cell = store.intern(std::to_string(random() % 7 * 3));
    }
    const auto texts_of = [&](const Rows& some) {
      std::vector<std::array<std::string_view, 3>> texts(some.size());
      for (std::size_t cell = 0; cell < some.cells().size(); ++cell) {
        texts[cell / 3][cell % 3] = store.text(some.cells()[cell]);
      }
      return texts;
    };
    auto expected = texts_of(rows);
    std::ranges::sort(expected);
    expected.erase(std::unique(expected.begin(), expected.end()), expected.end());
    for (const std::size_t count : {1, 3, 8}) {
      const auto last_first = [&](const Workers::Work& work) {
        for (std::size_t worker = count; worker-- > 0;) {
          work(worker);
        }
      };
      EXPECT_EQ(texts_of(sorted(store, rows, {count, last_first})), expected);
    }
  }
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
