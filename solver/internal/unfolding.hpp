// The operators behind `compile`, one by one, for commands and for testing the paper's theorems.
// Programs are well formed. Results have a universe and rules, and nothing else.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <vector>

#include "udl/solver/compile.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::unfolding {

/// One step of T^c (Definitions 1 and 2): the program's rules, with each positive intensional atom
/// replaced by the body of one of `known`. Only unsolvable rules and variants are dropped.
std::vector<Rule> step(Store& store, const Program& program, std::span<const Rule> known,
                       const Limits& limits);

/// `count` such steps from no rules. A predicate that they do not reach has no rule.
Program rounds(Store& store, const Program& program, std::size_t count, const Limits& limits);

/// Other ways to read Definitions 11 and 12. An empty member stands for the right way.
struct Reading {
  /// What replaces the negated atoms of a rule, given for each the formula that says when it has an
  /// answer. There is at least one. The right way negates each and conjoins.
  std::function<Term(Store& store, std::span<const Term> definitions)> neg_c{};
  /// Whether unfolding `stratum` sees the rules of `lower`, both indexes into the source program's
  /// Dependencies::strata(). The right way sees all lower strata.
  std::function<bool(std::size_t stratum, std::size_t lower)> sees{};
};

/// `udl::compile` under a reading. With a goal, only for the predicates that it depends on.
Program compile(Store& store, const Program& program, const Goal* goal,
                const CompileOptions& options, const Reading& reading);

/// The compositional evaluator: compiles what the goal depends on, as far as Stage::Factored, and
/// answers it with T^e on the program's facts.
std::vector<Answer> answers(Store& store, const Program& program, const Goal& goal,
                            const Limits& limits, const Reading& reading = {});

}  // namespace udl::unfolding
