// Ground instances of rules as sets of bits, for universes of a few constants.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "solver/src/unfolding/budget.hpp"

namespace udl::unfolding {

/// A set of ground literals. Two that exclude each other have the bits 2i and 2i + 1.
template <std::size_t Words>
struct LiteralSet {
  static constexpr std::size_t capacity = 64 * Words;

  std::array<std::uint64_t, Words> words{};

  void add(std::size_t bit) { words[bit / 64] |= std::uint64_t{1} << (bit % 64); }
  [[nodiscard]] bool has(std::size_t bit) const {
    return (words[bit / 64] >> (bit % 64) & 1U) != 0;
  }

  /// Adds the other's literals. False if two now exclude each other.
  bool join(const LiteralSet& other) {
    std::uint64_t clashes = 0;
    for (std::size_t i = 0; i < Words; ++i) {
      words[i] |= other.words[i];
      clashes |= words[i] & words[i] >> 1U;
    }
    return (clashes & 0x5555'5555'5555'5555U) == 0;
  }

  [[nodiscard]] bool is_within(const LiteralSet& other) const {
    std::uint64_t outside = 0;
    for (std::size_t i = 0; i < Words; ++i) {
      outside |= words[i] & ~other.words[i];
    }
    return outside == 0;
  }

  [[nodiscard]] std::size_t size() const {
    std::size_t count = 0;
    for (const std::uint64_t word : words) {
      count += static_cast<std::size_t>(std::popcount(word));
    }
    return count;
  }

  friend bool operator==(const LiteralSet&, const LiteralSet&) = default;
};

/// The body of a ground rule without calls.
struct GroundBody {
  using Updates = LiteralSet<2>;
  using Tests = LiteralSet<4>;

  Updates updates{};
  Tests tests{};

  [[nodiscard]] std::size_t size() const { return updates.size() + tests.size(); }
  bool join(const GroundBody& other) {
    return updates.join(other.updates) && tests.join(other.tests);
  }
};

/// Gives ground literals their bits as they come.
class LiteralBits {
 public:
  /// None if the bits have run out.
  std::optional<GroundBody> body_of(const Literal& literal);
  [[nodiscard]] std::vector<Literal> literals_of(const GroundBody& body) const;

 private:
  /// Each pair is known by its insertion, its positive atom or its formula.
  struct Pairs {
    std::map<std::pair<Functor, Arguments>, std::size_t> numbers;
    std::vector<Literal> literals;
  };

  Pairs updates_;
  Pairs tests_;
};

}  // namespace udl::unfolding
