// The fast symbolic evaluator: T on constrained atoms, semi-naive, with planned joins and indexes.
// Programs are well formed. Each call throws LimitReached.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/fixpoint.hpp"

namespace udl::fixpoint {

using udl::ConstrainedLiteral;
using udl::fix;
using Layer = StratumFixpoint;

/// `udl::comp`, or another reading of Definition 6.
using Comp = std::function<Term(Store&, std::span<const Term> variables, std::span<const Answer>,
                                const Universe&, const Limits&)>;

/// One application of T (Definitions 4 and 9) for these rules. Every literal of a body, positive or
/// negative, is read from `interpretation`, which must hold the facts and the lower strata's Comp.
std::vector<ConstrainedLiteral> apply_t(Store& store, std::span<const Rule> rules,
                                        std::span<const ConstrainedLiteral> interpretation,
                                        const Universe& universe, const Limits& limits);

/// The goal's answer constraints, none of them redundant. A variable with a known value is written
/// `X = constant` and replaced in the updates; those that the goal does not report are `_1`,
/// `_2`... Only the predicates that the goal depends on are evaluated.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits);

/// The same under any stratification of the program's rules. Given a `comp`, it is applied to each
/// whole predicate, as in the paper. Otherwise Comp is worked out for the values that a test meets.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            std::span<const Stratum> strata, const Limits& limits,
                            const Comp& comp = {});

}  // namespace udl::fixpoint
