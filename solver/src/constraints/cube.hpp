// Conjunctions of `=` and `!=` as flat arrays: what the algorithms of this folder work on.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "solver/src/clauses/variables.hpp"
#include "udl/kernel/term.hpp"

namespace udl::constraints {

using clauses::number_of;
using clauses::numbered;

struct Literal {
  Term left{};
  Term right{};
  bool equal = true;

  [[nodiscard]] constexpr Literal opposite() const { return {left, right, !equal}; }
  /// `X != constant`
  [[nodiscard]] constexpr bool is_exclusion() const { return !equal && is_constant(right); }

  friend bool operator==(const Literal&, const Literal&) = default;
  /// Keeps the exclusions of a variable together, after its other literals.
  friend bool operator<(const Literal& a, const Literal& b) {
    return std::tuple(a.left, !a.equal, a.right) < std::tuple(b.left, !b.equal, b.right);
  }
};

/// The literal with a variable on its left; of two variables, the later one.
constexpr Literal oriented(Term left, Term right, bool equal) {
  const bool swap = is_constant(left) || (is_variable(right) && left < right);
  return swap ? Literal{right, left, equal} : Literal{left, right, equal};
}

/// A conjunction of oriented literals, in ascending order.
using Cube = std::vector<Literal>;
/// A disjunction.
using Cubes = std::vector<Cube>;

struct CubeHash {
  std::size_t operator()(const Cube& cube) const;
};

constexpr std::size_t mix(std::size_t hash, std::uint64_t value) {
  const std::uint64_t product = (hash ^ value) * 0x9E3779B97F4A7C15ULL;
  return product ^ (product >> 32U);
}

void sort_literals(Cube& cube);
/// Keeps the first of equal cubes.
void drop_repeats(Cubes& cubes);
/// The number of literals.
std::size_t size_of(const Cubes& cubes);
/// In ascending order.
std::vector<Term> variables_of(std::span<const Cube> cubes);
/// The finest partition in which different parts share no variable.
std::vector<Cubes> independent_parts(Cubes cubes);

/// Where the exclusions of one variable end, given one of them.
inline Cube::const_iterator end_of_exclusions(Cube::const_iterator exclusion, const Cube& cube) {
  const Term variable = exclusion->left;
  return std::partition_point(exclusion, cube.end(),
                              [variable](const Literal& next) { return next.left == variable; });
}

/// Replaces each variable by `value_of(variable)`, and calls `keep(original, replaced)` for each
/// literal that this does not decide. False if a literal fails, or `keep` says so. However many
/// constants a variable must differ from, giving it a value takes one binary search.
template <class ValueOf, class Keep>
bool instantiate(const Cube& cube, const ValueOf& value_of, const Keep& keep) {
  for (auto next = cube.begin(); next != cube.end();) {
    const Term left = value_of(next->left);
    if (is_constant(left) && next->is_exclusion()) {
      const auto last = end_of_exclusions(next, cube);
      if (std::binary_search(next, last, Literal{next->left, left, false})) {
        return false;
      }
      next = last;
      continue;
    }
    const Term right = is_constant(next->right) ? next->right : value_of(next->right);
    if (left == right || (is_constant(left) && is_constant(right))) {
      if ((left == right) != next->equal) {
        return false;
      }
    } else if (!keep(*next, oriented(left, right, next->equal))) {
      return false;
    }
    ++next;
  }
  return true;
}

}  // namespace udl::constraints
