// The paper as a program: its twelve definitions, one function each, in its order and under its
// names. It is written to be read beside the paper, so nothing is planned, cached or indexed, and
// it shares only the constraint solver and the rewriter with the fast evaluators.
//
// Programs are well formed. Each function throws LimitReached past a limit.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <span>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::paper {

/// The corrected text, or the text with one of the misprints of docs/semantics.md.
enum class Reading : std::uint8_t { Corrected, CompOneSol, NegcConjunction, PreviousStratum };

/// What all definitions take for granted.
struct Context {
  Store& store;
  /// H
  const Universe& universe;
  const Limits& limits;
  Reading reading = Reading::Corrected;
};

/// The atoms that an atom was derived from. Only infinite.cpp looks inside.
using Ancestors = std::map<std::vector<Term>, std::size_t>;

/// `H :- b, u, L`: a derived rule, or without L a constrained literal. As in the paper's examples,
/// `p(a, X, X)` stands for a head with distinct variables and the equalities between them.
struct Clause {
  /// An atom, or a negated atom.
  Term head{};
  Body body{};
  Ancestors ancestors{};
};
/// Shorter bodies come first. Ancestors play no part.
bool operator<(const Clause& left, const Clause& right);

/// A derived program, or an interpretation.
using Clauses = std::set<Clause>;
using Rules = std::vector<Rule>;
/// P1, ..., Pn
using Strata = std::vector<Rules>;

// Section 2.2.1, in unfolding.cpp.

/// Definition 1: Unf_P(Q). Tests are left as they are.
Clauses unf(const Context& context, const Rules& p, const Clauses& q);
/// Definition 2: T^c_IDB(I).
Clauses t_c(const Context& context, const Rules& idb, const Clauses& i);
/// Its least fixpoint without redundant rules, which is the T-stable semantics U^pos of Theorem 5.
Rules u_pos(const Context& context, const Rules& idb);

// Section 3.1, in marking_phase.cpp.

/// Definition 3, with the fewest strata. Throws InputError if there is none.
Strata stratification(const Store& store, const Rules& idb);
/// Definition 4: T^not_DB(I), for rules that are not extended.
Clauses t_not(const Context& context, const Rules& db, const Clauses& i);
/// Definition 5: Neg(c), of any formula without atoms.
std::vector<Term> neg(const Context& context, Term c);
/// Definition 6: Comp(S), for the predicates of these atoms.
Clauses comp(const Context& context, std::span<const Term> atoms, const Clauses& s);
/// Definition 7: FIX^not_DB, for the predicates of `strata` and of `goal`.
Clauses fix(const Context& context, const Strata& strata, const Database& edb,
            const Body& goal = {});
/// Section 2.2.2: the answer constraints of a goal. Variables that it does not report are `_1`...
std::vector<Answer> answer_constraints(const Context& context, const Goal& goal,
                                       const Clauses& fixpoint);

// Section 3.2.2, in extended_rules.cpp.

/// Definition 8: the rule's head with each answer constraint with which its body is true in I.
Clauses true_in(const Context& context, const Rule& rule, const Clauses& i);
/// Definition 9: T^e_DB(I).
Clauses t_e(const Context& context, const Rules& db, const Clauses& i);
/// Definition 10, for a rule of a compiled program and a goal that is one atom.
bool is_safe_through_invocation(const Store& store, const Rule& rule, Term goal);

// Section 3.2.2, in unfolding.cpp.

/// Definition 11: U^neg_IDB(U).
Clauses u_neg(const Context& context, const Rules& idb, const Clauses& u);
/// Definition 12: U_IDB. A predicate that can have no answer may be left without a rule.
Rules compositional_semantics(const Context& context, const Rules& idb);

/// `--via paper`: the answer constraints in the fixpoint of the rules that the goal depends on.
std::vector<Answer> answers(const Context& context, const Program& program, const Goal& goal);

}  // namespace udl::paper
