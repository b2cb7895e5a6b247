// Equalities between the arguments of a clause, solved as they come, by union-find.
#pragma once

#include <boost/container/small_vector.hpp>

#include <cstddef>
#include <optional>

#include "solver/src/clauses/clause.hpp"

namespace udl::clauses {

class Unifier {
 public:
  [[nodiscard]] std::size_t size() const { return parents_.size(); }
  void add_variables(std::size_t count);
  /// False if that would equate two constants.
  bool unify(Term left, Term right);
  /// Adds the variables of `other`, renamed apart, and unifies its head with `arguments`.
  bool unify_head(const Arguments& arguments, const Clause& other);
  /// Applies the equalities to a clause over these variables, and tidies it. Of equal variables
  /// the first lends its name, unless that starts with `_`.
  [[nodiscard]] std::optional<Clause> apply(const Store& store, Clause clause) const;

 private:
  Term find(Term argument);

  /// For each variable: itself, an earlier one that it equals, or a constant.
  boost::container::small_vector<Term, 32> parents_;
};

/// Whether two clauses, renamed apart, can have the same arguments in their heads without one of
/// their disequalities plainly failing.
bool heads_unify(const Store& store, const Clause& left, const Clause& right);

}  // namespace udl::clauses
