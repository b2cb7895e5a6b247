// The pass carry-updates. A version that carries updates gets a last column for their set, and a
// rule instance whose set would be inconsistent derives nothing.
//
//   walk(Z) :- +used(Y, Z), walk(Y), edge(Y, Z).
//
//   walk(Z, S) :- walk(Y, T), edge(Y, Z), S = T + {+used(Y, Z)}.
#pragma once

#include <span>

#include "solver/src/engine/plan.hpp"

namespace udl::engine {

/// `conflicts` are the facts that count where only those are carried. False if nothing carries.
bool carry_updates(const Analysis& analysis, std::span<const Term> conflicts, Plan& plan);

}  // namespace udl::engine
