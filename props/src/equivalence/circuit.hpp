// A program's meaning on every database at once: each possible fact is a Boolean, and each possible
// ground answer gets the formula over them that says when it is derived. This follows the ground
// meaning directly and keeps its own logic, none of it from solver/, so that it can judge
// `compile`.
#pragma once

#include <z3++.h>

#include <cstddef>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "props/src/reference/ground_model.hpp"

namespace udl::props::equivalence {

/// When each answer is derived. One that never is, may be missing.
using Conditions = std::map<GroundAnswer, z3::expr>;

/// The Booleans of the possible facts, which the programs that are compared share.
class PossibleFacts {
 public:
  explicit PossibleFacts(z3::context& context) : context_(&context) {}

  z3::expr holds(Term fact);
  /// Those that were asked for. No other fact matters.
  [[nodiscard]] const std::map<Term, z3::expr>& all() const { return booleans_; }
  [[nodiscard]] z3::context& context() const { return *context_; }

 private:
  z3::context* context_;
  std::map<Term, z3::expr> booleans_;
};

class Circuit {
 public:
  /// The universe is finite. The program's own facts count as part of it, like rules.
  Circuit(Store& store, const Program& program, PossibleFacts& facts, const Limits& limits);

  Conditions answers(const Goal& goal);

 private:
  struct PartialJoin;

  void define(const Body& body);
  void close(const std::vector<Rule>& rules, bool recursive);
  bool absorb(const Rule& rule, bool must_be_new);
  Conditions solve(const Body& body, std::span<const Term> outputs);
  void extend(PartialJoin& join, Term item, bool is_test, const std::vector<Term>& live);
  Conditions conditions_of(Term item, bool is_test, Assignment& assignment);
  Conditions answers_of(Term atom, const Assignment& assignment);
  z3::expr truth_of(Term formula, Assignment& assignment);
  void step();

  Store* store_;
  const Program* program_;
  PossibleFacts* facts_;
  const Limits* limits_;
  /// The intensional predicates that are defined so far, and those with facts of their own.
  std::map<Symbol, Conditions> relations_;
  std::size_t steps_ = 0;
};

}  // namespace udl::props::equivalence
