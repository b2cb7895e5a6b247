// One call of Z3's SMT solver, under our limits.
#pragma once

#include <z3++.h>

#include <string_view>

#include "udl/kernel/limits.hpp"

namespace udl::props {

/// Z3 counts its own steps, so a bound on them gives the same verdict on any machine.
inline constexpr unsigned default_effort = 200'000'000;

/// A context that throws std::bad_alloc when Z3 runs out of memory, as all other code does.
class Z3Context {
 public:
  Z3Context();

  z3::context& get() { return context_; }

 private:
  z3::context context_;
};

/// A solver for Booleans and cardinalities alone.
inline z3::solver boolean_solver(z3::context& context) { return {context, "QF_FD"}; }

/// `z3::unknown` once `effort` is spent. Throws LimitReached at the deadline.
z3::check_result attempt(z3::solver& solver, const z3::expr_vector& assumptions,
                         const Limits& limits, unsigned effort);

/// Whether the assertions and assumptions have a model. Throws LimitReached if Z3 cannot tell.
bool satisfiable(z3::solver& solver, const z3::expr_vector& assumptions, const Limits& limits);

}  // namespace udl::props
