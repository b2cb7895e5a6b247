#include "solver/src/engine/datalog/dealer.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace udl::datalog::test {
namespace {

TEST(Dealer, DealsEachNumberOnceEvenIfOnlySomeMembersAsk) {
  for (const std::size_t count : {0, 1, 2, 63, 1000, 10'007}) {
    for (const std::size_t members : {std::size_t{1}, std::size_t{3}, most_shards}) {
      Dealer dealer(count, 50, members);
      std::vector<int> dealt(count);
      for (std::size_t turn = 0; turn <= count; ++turn) {
        const Dealer::Run run = dealer.next(turn % 2 * (members - 1));
        ASSERT_LE(run.end - run.begin, 50);
        for (std::size_t number = run.begin; number < run.end; ++number) {
          ++dealt.at(number);
        }
      }
      EXPECT_EQ(dealt, std::vector(count, 1)) << count << " among " << members;
    }
  }
}

TEST(Dealer, StartsEachMemberInItsOwnStretch) {
  Dealer dealer(900, 10, 3);
  EXPECT_EQ(dealer.next(2).begin, 600);
  EXPECT_EQ(dealer.next(0).begin, 0);
  EXPECT_EQ(dealer.next(2).begin, 610);
}

}  // namespace
}  // namespace udl::datalog::test
