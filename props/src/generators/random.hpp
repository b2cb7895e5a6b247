// Random choices from RapidCheck's generator, whose numbers are the same on every machine.
#pragma once

#include <rapidcheck/Random.h>

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <iterator>
#include <numeric>
#include <utility>

namespace udl::props {

class Random {
 public:
  explicit Random(const rc::Random& source) : source_(source) {}
  /// `stream` tells apart the uses of one case's seed and index.
  Random(std::uint64_t seed, std::uint64_t index, std::uint64_t stream)
      : source_(rc::Random::Key{seed, index, stream, 0}) {}

  [[nodiscard]] const rc::Random& source() const { return source_; }

  std::size_t below(std::size_t bound) { return source_.next() % bound; }
  std::size_t between(std::size_t least, std::size_t most) {
    return least + below(most - least + 1);
  }
  bool chance(std::size_t percent) { return below(100) < percent; }

  /// An index, with the odds of its weight.
  std::size_t weighted(std::initializer_list<std::size_t> weights) {
    std::size_t roll = below(std::accumulate(weights.begin(), weights.end(), std::size_t{0}));
    std::size_t index = 0;
    for (; roll >= std::data(weights)[index]; ++index) {
      roll -= std::data(weights)[index];
    }
    return index;
  }

  template <class Items>
  auto pick(const Items& items) {
    return std::data(items)[below(std::size(items))];
  }
  std::size_t pick(std::initializer_list<std::size_t> numbers) { return pick<>(numbers); }

  template <class Items>
  void shuffle(Items& items) {
    for (std::size_t count = items.size(); count > 1; --count) {
      std::swap(items[count - 1], items[below(count)]);
    }
  }

 private:
  rc::Random source_;
};

}  // namespace udl::props
