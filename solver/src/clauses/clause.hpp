// The working form of a rule: a flat list of literals over numbered variables, without equalities.
//
//   p(X, Y) :- X = Y, +u(Y), q(X, Z), not e(Z), Z != a, (f(Z) ; g(X)).
//
//   p(0, 0) :- Insert u(0), Call q(0, 1), Negated e(1), Differ(1, a), Formula(1, 0)
//
// Unfolding makes and discards many rules, which as terms would stay in the store for good.
// A new kind of literal is a Role here, and one case each way in conversion.cpp.
#pragma once

#include <boost/container/small_vector.hpp>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/clauses/variables.hpp"

namespace udl::clauses {

using Arguments = boost::container::small_vector<Term, 4>;

inline std::span<const Term> span_of(const Arguments& arguments) {
  return {arguments.data(), arguments.size()};
}
inline bool mentions(const Arguments& arguments, Term argument) {
  return std::find(arguments.begin(), arguments.end(), argument) != arguments.end();
}

enum class Role : std::uint8_t {
  Insert,
  Delete,
  Atom,     ///< positive, and without updates: once is as good as twice
  Negated,  ///< `not p(t)`
  Formula,  ///< any other test; the arguments replace its free variables, in their order
  Differ,   ///< `s1 != t1 ; s2 != t2 ; ...`, with the arguments s1, t1, s2, t2, ...
  Call,     ///< positive, and its answers may bring updates
};

constexpr bool is_update(Role role) { return role == Role::Insert || role == Role::Delete; }
constexpr bool is_positive(Role role) { return role == Role::Atom || role == Role::Call; }

/// What a literal says of its arguments.
struct Functor {
  Role role = Role::Atom;
  /// A predicate's Symbol, or a formula's Term. 0 for Role::Differ.
  std::uint32_t name = 0;

  friend auto operator<=>(const Functor&, const Functor&) = default;
};

struct Literal {
  Functor functor{};
  Arguments arguments{};

  [[nodiscard]] Role role() const { return functor.role; }
  [[nodiscard]] Symbol predicate() const { return Symbol{functor.name}; }
  [[nodiscard]] Term formula() const { return Term{functor.name}; }
  [[nodiscard]] bool is_disequality() const {
    return role() == Role::Differ && arguments.size() == 2;
  }

  friend bool operator==(const Literal&, const Literal&) = default;
};

struct Clause {
  Symbol predicate{};
  Arguments head{};
  std::vector<Literal> body{};
  /// What the user called each variable. Several may have the same name.
  std::vector<Symbol> names{};

  [[nodiscard]] std::size_t size() const { return body.size() + 1; }

  friend bool operator==(const Clause&, const Clause&) = default;
};

/// Replaces each variable of the head and the body by what `images` holds for it.
void substitute(Clause& clause, std::span<const Term> images);

/// Adds the other's body, renamed apart: its variables are numbered after the clause's own.
void append_body(Clause& clause, const Clause& other);

/// `order` has met all the variables that occur.
void renumber(Clause& clause, const Renumbering& order);

/// Renumbers the variables that still occur, in their old order.
void drop_unused_variables(Clause& clause);

/// Drops repeated literals and disequalities that always hold. False if one never does.
bool tidy(Clause& clause);

/// What an instance must meet, as Role::Differ literals: the clause's own, Sol of its updates, and
/// that no atom is one of the negated ones.
std::vector<Literal> conditions_of(const Clause& clause);

/// The same condition without updates: Sol of them takes their place. None if they must conflict.
std::optional<Clause> as_test(Clause clause);

}  // namespace udl::clauses
