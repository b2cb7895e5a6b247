// All that a program needs to build, parse, negate, solve and print constraints.
//
// A formula here has no atoms, and its constants are in the universe; if not, the call throws
// InputError. A result is a disjunction of solvable conjunctions of `=` and `!=`, none of which can
// be dropped. Walk it with Store::disjuncts and Store::conjuncts.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"
#include "udl/rewrite/normalize.hpp"

namespace udl {

/// A conjunction of `=` and `!=` with updates. It stands for those of its ground instances whose
/// updates are consistent.
struct Answer {
  Term constraint = truth;
  std::vector<Term> updates{};

  friend bool operator==(const Answer&, const Answer&) = default;
};

/// H-solvability: whether some values of the free variables make the formula true.
bool solvable(Store& store, Term formula, const Universe& universe = {}, const Limits& limits = {});

/// Such values, as a conjunction of one `X = constant` for each free variable.
std::optional<Term> witness(Store& store, Term formula, const Universe& universe = {},
                            const Limits& limits = {});

/// Neg (Definition 5): equivalent to `not formula`.
Term neg(Store& store, Term formula, const Universe& universe = {}, const Limits& limits = {});

/// Sol: equivalent to "the updates are consistent". No literal can be dropped either.
Term sol(Store& store, std::span<const Term> updates, const Universe& universe = {},
         const Limits& limits = {});

/// Equivalent to "values exist for the free variables that are not in `onto`".
Term project(Store& store, Term formula, std::span<const Term> onto, const Universe& universe = {},
             const Limits& limits = {});

/// Comp (Definition 6): the values of `variables` for which none of the answers applies with
/// consistent updates. The other variables of an answer are its own.
Term comp(Store& store, std::span<const Term> variables, std::span<const Answer> answers,
          const Universe& universe = {}, const Limits& limits = {});

}  // namespace udl
