// The rewrite rules as plain data, so that only rules.cpp pays for compiling Boost.Hana.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::checker {

/// A variable of a pattern. P and Q stand for formulas, X and Y for variables, S and T for
/// variables or constants, A and B for sets. F is a list of formulas; C and D are lists of
/// variables or constants.
enum class Meta : std::uint8_t { P, Q, X, Y, S, T, A, B, F, C, D };

inline constexpr std::string_view meta_letters = "PQXYSTABFCD";

constexpr char letter_of(Meta meta) { return meta_letters[static_cast<std::size_t>(meta)]; }
constexpr bool is_list(Meta meta) { return meta >= Meta::F; }

enum class Shape : std::uint8_t {
  Variable,    ///< `meta`; a list stands for one item, inside Each
  Node,        ///< a term of `kind` with the parts as children
  Each,        ///< parts: a list and a body; `kind` joins one copy of the body for each item
  Substitute,  ///< parts: P, X and T; P with T for the free X, where no quantifier captures T
  Given,       ///< parts: P and F; P with each item of F taken as true, outside quantifiers
  Decided,     ///< parts: P and `T in A` or its negation; see `decided`
  Listed,      ///< parts: a list of constants; the set of them
  Union,       ///< parts: two sets; likewise the next two
  Intersection,
  Difference,
};

struct Pattern {
  Shape shape = Shape::Variable;
  Kind kind = Kind::Variable;
  Meta meta = Meta::P;
  std::vector<Pattern> parts{};
};

enum class Requirement : std::uint8_t {
  NotFree,            ///< the first is not free in the second
  DistinctConstants,  ///< both hold only constants, and none in common
  WholeUniverse,      ///< the universe is finite, and the list holds all its constants
  SpareValue,         ///< the universe is open, or has more constants than the list has items
  Member,             ///< the first is a constant of the set
  NonMember,          ///< the first is a constant outside the set
  SpareMember,        ///< the universe has more constants in the set than the list has items
  SpareNonMember,     ///< likewise outside the set, as the open universe always has
};

struct Condition {
  Requirement requirement;
  Meta first;
  Meta second;
};

/// Under its conditions, both sides are equivalent. So a rule may be used in either direction.
struct RewriteRule {
  std::string_view name;
  Pattern left;
  Pattern right;
  std::vector<Condition> conditions;
  /// Each once, in the order of Meta.
  std::vector<Meta> variables;
};

std::span<const RewriteRule> rules();
/// Null if there is no such rule.
const RewriteRule* find_rule(std::string_view name);

}  // namespace udl::checker
