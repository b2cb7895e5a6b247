// The default evaluator. It rewrites the goal and the rules that it needs into plain Datalog:
//
//   flatten            tests become literals over new predicates; equalities are substituted
//   reverse_recursion  a linear recursion gets a twin that starts from the other end
//   adorn              each predicate gets a version for each way in which it is called
//   make_plan          versions become relations; demand, update sets and support become clauses
//   delay_negations    a negation that demand has put on a cycle waits for its turn
//
// In the open universe, what cannot be made ground goes to the paper's fixpoint (residual.hpp).
#pragma once

#include "udl/solver/transaction.hpp"

namespace udl::engine {

// The program is well formed.
Answers answers(Store& store, const Program& program, const Goal& goal, const Options& options);
Outcome dry_run(Store& store, const Program& program, const Goal& goal, const Options& options);

}  // namespace udl::engine
