// A formula as a Z3 expression over one uninterpreted sort. If it has sets, the sort is the
// integers: those of 64 bits stand for themselves, and the rest for all other constants.
//
// An uninterpreted sort may be finite, and Z3 may give up on a quantifier. So wherever a finite set
// of values decides a quantifier, it is multiplied out over them, which leaves Z3 a decidable
// problem.
#pragma once

#include <z3++.h>

#include <cstddef>
#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "udl/props/oracle.hpp"

namespace udl::props::oracle {

enum class Domain : std::uint8_t {
  /// Exactly the elements.
  Listed,
  /// Infinite. A quantifier tries the terms in its scope and one new value, which is all that `=`
  /// can tell apart, and enough integers from each end of a range on: exact unless there are both
  /// quantifiers and atoms.
  Unbounded,
  /// The elements, and infinitely many values that no predicate tells apart. A model is a model in
  /// the open universe, but some formulas have only models of another shape. Not for sets.
  Uniform,
  /// The elements and any number of others, with Z3's own quantifiers. No model means none in the
  /// open universe, but a model may be finite.
  AtLeast,
};

class Translation {
 public:
  /// `elements` are distinct constants, those of the formula among them.
  Translation(z3::context& context, Store& store, Domain domain, std::vector<Term> elements,
              bool has_sets, const Limits& limits);

  /// The formula, and what makes the domain what it is. Call it once.
  z3::expr translate(Term formula);
  /// `spare` has a constant, other than the elements, for each free variable that may need one.
  Model read(const z3::model& model, const std::vector<Term>& spare);

 private:
  /// An index into `values_`.
  using Value = std::size_t;
  enum class Role : std::uint8_t { Element, Unnamed, Free, Bound };
  struct Described {
    z3::expr expression;
    Role role;
    Term term;
  };
  struct Instance {
    Symbol predicate;
    std::vector<Value> arguments;
    z3::expr expression;
  };

  Value add_value(Role role, Term term);
  Value element(Term constant);
  Value unnamed(std::size_t index);
  [[nodiscard]] Value value_of(Term leaf) const;
  z3::expr formula(Term term);
  z3::expr compound(Term term);
  z3::expr equality(Term term);
  z3::expr membership(Term term);
  z3::expr atom(Term term);
  z3::expr quantified(Term term);
  z3::expr instance(Term quantified, Value value);
  std::vector<Value> range(Term quantified);
  std::vector<Term> telling_integers(Term quantified);
  z3::expr domain_axioms();

  z3::context* context_;
  z3::sort sort_;
  Store* store_;
  Domain domain_;
  const Limits* limits_;
  std::vector<Term> elements_;
  std::vector<Described> values_;
  std::vector<Value> unnamed_;
  std::map<Term, Value> value_of_leaf_;
  std::vector<std::pair<Term, Value>> scope_;
  std::map<std::pair<Term, std::vector<std::pair<Term, Value>>>, z3::expr> translated_;
  std::vector<Instance> atoms_;
  std::size_t size_ = 0;
};

}  // namespace udl::props::oracle
