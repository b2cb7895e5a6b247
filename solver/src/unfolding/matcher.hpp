// Finds an instance of a pattern with a case's head, exactly its updates, and some of its literals.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "solver/src/unfolding/case.hpp"
#include "solver/src/unfolding/effort.hpp"
#include "solver/src/unfolding/pattern.hpp"

namespace udl::unfolding {

class Matcher {
 public:
  explicit Matcher(Effort& effort) : effort_(effort) {}

  /// Whether it can match in any part of the case, by their relations alone.
  static bool has_relations_for(const Pattern& pattern, const Case& target) {
    return (pattern.signature & ~target.signature()) == 0 &&
           pattern.update_relation_count == target.update_table_count();
  }

  /// `choices` are the values for variables that occur in the pattern's conditions alone.
  bool matches(const Pattern& pattern, const Case& target, std::span<const Value> choices);

  /// The values of the pattern's variables in the last match.
  [[nodiscard]] std::span<const Value> values() const { return values_; }

 private:
  /// A table of the case. An update's rows must all be hit.
  struct Target {
    const Case::Table* table = nullptr;
    std::size_t first_hit = 0;
    std::size_t missed = 0;
  };

  bool find_tables();
  bool bind(const Values& arguments, std::span<const Value> row, std::size_t bound);
  /// These run the steps from `index` on. On failure, `blame_` holds the steps that caused it.
  bool run(std::size_t index);
  bool find(std::size_t index);
  bool choose(std::size_t index);
  bool check(std::size_t index);
  bool is_to_blame(std::size_t index, StepSet& blame) const;

  Effort& effort_;
  const Pattern* pattern_ = nullptr;
  const Case* case_ = nullptr;
  std::span<const Value> choices_;
  std::vector<Value> values_;
  std::vector<Target> targets_;
  std::vector<std::uint32_t> hits_;
  std::vector<Value> scratch_;
  StepSet blame_ = 0;
};

}  // namespace udl::unfolding
