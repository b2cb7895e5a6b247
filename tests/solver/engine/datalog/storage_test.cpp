// Groups and directories against the standard containers, through each change of form.
#include <gtest/gtest.h>

#include <array>
#include <functional>
#include <map>
#include <random>
#include <set>

#include "solver/src/engine/datalog/directory.hpp"
#include "solver/src/engine/datalog/group.hpp"

namespace udl::datalog::test {
namespace {

/// Gives the value that comes at some step.
struct Sequence {
  const char* name;
  std::function<Word(Word step, Word random)> value;
};

constexpr Word largest_symbol = (1U << 30U) - 1;

const std::vector<Sequence> sequences = {
    {"Dense", [](Word, Word random) { return random % 1500; }},
    {"SparseThenDense", [](Word, Word random) { return random % 60'000; }},
    {"Sparse", [](Word, Word random) { return random % 1500 * 700'001; }},
    {"Ascending", [](Word step, Word) { return step; }},
    {"Descending", [](Word step, Word) { return largest_symbol - 3 * step; }},
    {"Widening", [](Word step, Word) { return 5'000'000 + (step % 2 == 0 ? 9 * step : -step); }},
    {"DenseThenFar",
     [](Word step, Word random) { return step == 700 ? largest_symbol : random % 4000; }},
};

class Storage : public testing::TestWithParam<Sequence> {
 protected:
  Word next() { return GetParam().value(step_++, random_()); }
  std::vector<Word> next_few() {
    std::vector<Word> values(1 + random_() % 12);
    std::generate(values.begin(), values.end(), [&] { return next(); });
    return values;
  }
  [[nodiscard]] bool more() const { return step_ < 3000; }

 private:
  Word step_ = 0;
  std::minstd_rand random_;
};

TEST_P(Storage, ASetKeepsEachValueOnceInOrderOfArrival) {
  Pool pool;
  Group group;
  std::set<Word> members;
  std::vector<Word> arrivals;
  while (more()) {
    const std::vector<Word> values = next_few();
    std::vector<Word> absent(values.size());
    absent.resize(group.select(values, false, absent.data()) - absent.data());
    for (const Word value : values) {
      ASSERT_EQ(group.contains(value), members.contains(value));
      ASSERT_EQ(std::count(absent.begin(), absent.end(), value) == 0, members.contains(value));
    }
    group.insert(values, pool);
    std::copy_if(values.begin(), values.end(), std::back_inserter(arrivals),
                 [&](Word value) { return members.insert(value).second; });
    ASSERT_TRUE(
        std::equal(arrivals.begin(), arrivals.end(), group.data(), group.data() + group.size()));
  }
}

TEST_P(Storage, ASetTakesBitmapsAndDistinctValues) {
  Pool pool;
  Group group;
  std::set<Word> members;
  while (members.size() < 100) {
    members.insert(next());
  }
  group.insert_distinct(std::vector<Word>(members.begin(), members.end()), pool);
  while (more()) {
    const Word start = std::min(next(), largest_symbol - 64) / 32 * 32;
    const std::array<Word, 2> words{next() * 2654435761U, 1U << 31U};
    group.insert(Bits{start / 32, words}, pool);
    for (Word bit = 0; bit < 64; ++bit) {
      if ((words[bit / 32] >> bit % 32 & 1U) != 0) {
        members.insert(start + bit);
      }
    }
    ASSERT_EQ(group.size(), members.size());
  }
  EXPECT_TRUE(std::set<Word>(group.data(), group.data() + group.size()) == members);
}

TEST_P(Storage, ADirectoryNumbersKeysInOrderOfArrival) {
  for (std::size_t width = 0; width < 4; ++width) {
    Directory directory(width);
    std::map<std::vector<Word>, Word> numbers;
    for (int count = 0; count < 3000; ++count) {
      std::vector<Word> key(width, count % 3);
      std::generate_n(key.begin(), std::min<std::size_t>(width, 1), [&] { return next(); });
      const std::uint64_t code = code_of(key.data(), width);
      const auto [expected, is_new] = numbers.emplace(key, numbers.size());
      ASSERT_EQ(directory.find(key.data(), code), is_new ? no_word : expected->second);
      if (is_new) {
        ASSERT_EQ(directory.add(key.data(), code), expected->second);
      }
    }
    for (const auto& [key, number] : numbers) {
      ASSERT_EQ(directory.find(key.data(), code_of(key.data(), width)), number);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Sequences, Storage, testing::ValuesIn(sequences),
                         [](const auto& info) { return info.param.name; });

}  // namespace
}  // namespace udl::datalog::test
