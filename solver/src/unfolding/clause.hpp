// Rules in the flat form that unfolding works on: numbered variables, equalities substituted away.
// Unfolding makes and discards many rules, which as terms would stay in the store for good.
#pragma once

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::unfolding {

/// A variable's number, a constant, or one of the constants that no rule at hand names.
enum class Value : std::uint32_t {};
using Values = boost::container::small_vector<Value, 4>;

inline constexpr std::uint32_t first_unnamed = 1U << 30U;
inline constexpr std::uint32_t first_named = 1U << 31U;

constexpr Value numbered(std::size_t number) { return Value{static_cast<std::uint32_t>(number)}; }
constexpr Value unnamed(std::size_t number) { return numbered(first_unnamed + number); }
constexpr Value named(Symbol text) { return Value{first_named + static_cast<std::uint32_t>(text)}; }
/// Whether it is a variable.
constexpr bool is_open(Value value) { return value < Value{first_unnamed}; }
constexpr std::size_t number_of(Value variable) { return static_cast<std::size_t>(variable); }
constexpr Symbol text_of(Value constant) {
  return Symbol{static_cast<std::uint32_t>(constant) - first_named};
}
constexpr bool are_distinct(Value left, Value right) {
  return left != right && !is_open(left) && !is_open(right);
}

/// `value`, or for a variable what `values` holds for it.
inline Value image_of(Value value, std::span<const Value> values) {
  return is_open(value) ? values[number_of(value)] : value;
}

inline bool mentions(const Values& values, Value value) {
  return std::find(values.begin(), values.end(), value) != values.end();
}

enum class Role : std::uint8_t {
  Insert,
  Delete,
  Atom,     ///< positive and extensional
  Negated,  ///< `not p(t)`, extensional or not
  Formula,  ///< any other test, as a relation between its free variables
  Differ,   ///< `s1 != t1 ; s2 != t2 ; ...`, with the arguments s1, t1, s2, t2, ...
  Call,     ///< positive and intensional: still to be unfolded
};

constexpr bool is_update(Role role) { return role == Role::Insert || role == Role::Delete; }

/// What a literal says of its arguments.
struct Relation {
  Role role = Role::Atom;
  /// A predicate's Symbol, or a formula's Term. 0 for Role::Differ.
  std::uint32_t name = 0;

  friend auto operator<=>(const Relation&, const Relation&) = default;
};

struct Literal {
  Relation relation{};
  Values arguments{};

  [[nodiscard]] Role role() const { return relation.role; }
  [[nodiscard]] Symbol predicate() const { return Symbol{relation.name}; }

  friend bool operator==(const Literal&, const Literal&) = default;
};

struct Clause {
  Symbol predicate{};
  Values head{};
  std::vector<Literal> body{};
  /// What the user called each variable. Several may have the same name.
  std::vector<Symbol> names{};

  [[nodiscard]] std::size_t size() const { return body.size() + 1; }

  friend bool operator==(const Clause&, const Clause&) = default;
};

/// Replaces each variable of the head and the body by what `values` holds for it.
void substitute(Clause& clause, std::span<const Value> values);

/// Renumbers the variables that still occur, in their old order.
void drop_unused_variables(Clause& clause);

/// Drops repeated literals and disequalities that always hold. False if one never does.
bool tidy(Clause& clause);

/// What an instance must meet, as Role::Differ literals: the clause's own, Sol of its updates, and
/// that no atom is one of the negated ones.
std::vector<Literal> conditions_of(const Clause& clause);

/// The same condition without updates: Sol of them takes their place. None if they must conflict.
std::optional<Clause> as_test(Clause clause);

/// Equalities between values, solved as they come.
class Unifier {
 public:
  [[nodiscard]] std::size_t size() const { return parents_.size(); }
  void add_variables(std::size_t count);
  /// False if that would equate two constants.
  bool unify(Value left, Value right);
  /// Applies the equalities to a clause over these variables, and tidies it. Of equal variables
  /// the first lends its name, unless that starts with `_`.
  [[nodiscard]] std::optional<Clause> apply(const Store& store, Clause clause) const;

 private:
  [[nodiscard]] Value find(Value value) const;

  boost::container::small_vector<Value, 32> parents_;
};

}  // namespace udl::unfolding
