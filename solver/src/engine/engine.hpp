// The default evaluator. It rewrites the goal and the rules that it needs into plain Datalog, by
// the passes that passes.cpp lists, and gives that to the core in datalog/.
#pragma once

#include <variant>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::engine {

class Facts;
class Kept;

/// A goal on a well-formed program.
struct Query {
  Store& store;
  const Program& program;
  /// Those of the program's rules.
  const Dependencies& dependencies;
  const Goal& goal;
  const Options& options;
  /// The state, unless that is `program.facts`.
  Facts* facts = nullptr;
  /// What earlier goals on these rules left, if this is a workspace's.
  Kept* kept = nullptr;
};

/// What a goal gives in the open universe if it is not safe.
using ConstrainedAnswers = std::vector<Answer>;

std::variant<Answers, ConstrainedAnswers> answers(const Query& query);

/// The answers without their updates, and the union of those, which may hold a conflict.
std::variant<Outcome, ConstrainedAnswers> answers_and_union(const Query& query);

/// The facts that the outcome both inserts and deletes, in the order of their texts.
std::vector<Term> conflicts_in(Store& store, const Outcome& outcome);

}  // namespace udl::engine
