#include "props/src/shard.hpp"

#include <gtest/gtest.h>

#include <atomic>
#include <vector>

#include "udl/kernel/error.hpp"

namespace udl::props {
namespace {

TEST(Shard, ShardsTogetherHoldEachCaseOnce) {
  for (const std::uint64_t cases : {0, 2, 3, 10}) {
    std::vector<int> counts(cases);
    for (const Shard shard : {parse_shard("1/3"), parse_shard("2/3"), parse_shard("3/3")}) {
      for (std::uint64_t position = 0; position < shard.size(cases); ++position) {
        ++counts.at(shard.index(position));
      }
    }
    EXPECT_EQ(counts, std::vector<int>(cases, 1));
  }
}

TEST(Shard, RejectsWhatIsNotOneOfSoMany) {
  for (const char* text : {"", "1", "0/2", "3/2", "1/0", "/2", "-1/2", "1/2x", "1/2/3"}) {
    EXPECT_THROW(parse_shard(text), InputError) << text;
  }
}

TEST(Shard, ThreadsFinishAllThatComesBeforeTheFirstException) {
  std::atomic<int> earlier = 0;
  const auto work = [&](std::uint64_t position) {
    if (position >= 50) {
      throw std::uint64_t{position};
    }
    return ++earlier > 0;
  };
  try {
    for_each_position(1000, 4, work);
    FAIL();
  } catch (const std::uint64_t position) {
    EXPECT_EQ(position, 50);
    EXPECT_EQ(earlier, 50);
  }
}

}  // namespace
}  // namespace udl::props
