// Update sets as numbers. Each fact that can be updated has one bit, and a set is the words of its
// insertions followed by the words of its deletions. It is consistent if the two share no bit.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "props/src/engines/lowering/schema.hpp"

namespace udl::engines {

inline constexpr std::size_t most_updatable_facts = 6000;

class Masks {
 public:
  Masks() = default;
  /// Throws LimitReached past `most_updatable_facts`.
  Masks(Store& store, const Schema& schema, const Universe& universe);

  /// The words of one sign. A whole set has twice as many.
  [[nodiscard]] std::size_t words() const;
  /// The ground updates that rules can make, in the order of their texts.
  [[nodiscard]] const std::vector<Term>& updates() const { return updates_; }
  /// The numerals for a set of these updates.
  [[nodiscard]] std::vector<Symbol> encode(Store& store, std::span<const Term> updates) const;

 private:
  void add_instances(Store& store, const Rule& rule, Term update, const Universe& universe);

  std::vector<Term> updates_;
  std::map<Term, std::size_t> bit_of_fact_;
};

}  // namespace udl::engines
