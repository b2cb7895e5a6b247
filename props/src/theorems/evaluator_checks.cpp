// The evaluators and the update phase, against the ground reference.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "kernel/internal/terms.hpp"
#include "props/src/theorems/checks.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props::checks {
namespace {

/// The union of the update sets, which the update phase works on.
std::set<Term> all_updates(const GroundAnswers& answers) {
  std::set<Term> updates;
  for (const GroundAnswer& answer : answers) {
    updates.insert(answer.updates.begin(), answer.updates.end());
  }
  return updates;
}

std::size_t row_count(const Database& database) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : database) {
    count += rows.size();
  }
  return count;
}

Status status_of(const Outcome& outcome) {
  if (!outcome.abort) {
    return Status::Commit;
  }
  return outcome.abort->reason == AbortReason::Conflict ? Status::Conflict : Status::NonGround;
}

void check_answers(Trial& trial, const Answers& given, std::string_view source) {
  const GroundAnswers ground = trial.ground(given.list(trial.store));
  trial.require_expected({source, ground});
  trial.require(!given.constrained.empty() || given.size() == ground.size(),
                fmt::format("{} lists an answer twice, or one with inconsistent updates", source));
}

void check_abort(Trial& trial, const Outcome& outcome, std::string_view source) {
  Store& store = trial.store;
  trial.require(
      outcome.answers.size() + row_count(outcome.insertions) + row_count(outcome.deletions) == 0,
      fmt::format("{} aborts, yet returns answers or updates", source));
  const Term witness = outcome.abort->witness;
  const std::set<Term> updates = all_updates(trial.expected.answers);
  const auto in_conflict = [&] {
    return updates.contains(store.insertion(store.predicate(witness), store.children(witness))) &&
           updates.contains(store.deletion(store.predicate(witness), store.children(witness)));
  };
  trial.require(
      status_of(outcome) == Status::Conflict ? in_conflict() : !is_ground(store, witness),
      fmt::format("{} aborts with the wrong witness, {}", source, to_string(store, witness)));
}

void check_commit(Trial& trial, const Outcome& outcome, std::string_view source) {
  Store& store = trial.store;
  GroundAnswers values;
  for (const GroundAnswer& answer : trial.expected.answers) {
    values.insert({answer.values});
  }
  trial.require_same({source, trial.ground(outcome.answers.list(store))},
                     {"ground reference", values});
  trial.require(!outcome.answers.constrained.empty() || outcome.answers.size() == values.size(),
                fmt::format("{} lists an answer twice", source));

  std::set<Term> asked;
  for (const Term fact : facts_of(store, outcome.insertions)) {
    asked.insert(store.insertion(store.predicate(fact), store.children(fact)));
  }
  for (const Term fact : facts_of(store, outcome.deletions)) {
    asked.insert(store.deletion(store.predicate(fact), store.children(fact)));
  }
  const auto as_answer = [](const std::set<Term>& updates) {
    return GroundAnswers{{{}, {updates.begin(), updates.end()}}};
  };
  trial.require_same({source, as_answer(asked)},
                     {"ground reference", as_answer(all_updates(trial.expected.answers))}, {},
                     "the updates to commit differ");
  trial.require(asked.size() == row_count(outcome.insertions) + row_count(outcome.deletions),
                fmt::format("{} lists an update twice", source));
}

void check_outcome(Trial& trial, const Outcome& outcome, std::string_view source) {
  if (status_of(outcome) != trial.expected.status) {
    trial.require(false,
                  fmt::format("{} ends in '{}', the ground reference in '{}'", source,
                              to_string(status_of(outcome)), to_string(trial.expected.status)));
  } else if (outcome.abort) {
    check_abort(trial, outcome, source);
  } else {
    check_commit(trial, outcome, source);
  }
}

}  // namespace

void evaluators_agree(Trial& trial) {
  // A run needs less than all the answers, so it goes first: it may end where they reach a limit.
  for (const std::size_t threads : {1U, 2U}) {
    const Options options{.limits = trial.limits, .threads = threads};
    const std::string_view engine = threads == 1 ? "the engine" : "the engine on two threads";
    check_outcome(trial, dry_run(trial.store, trial.program, trial.goal, options),
                  fmt::format("a run by {}", engine));
    check_answers(trial, answers(trial.store, trial.program, trial.goal, options), engine);
  }
  trial.require_expected({"fixpoint", trial.ground(trial.marking_phase(trial.program))});
}

void admissible_goal_is_ground(Trial& trial) {
  trial.require(trial.expected.status != Status::NonGround,
                "the goal is admissible, yet an update is not ground");
  for (const Evaluator via : {Evaluator::Engine, Evaluator::Fixpoint}) {
    const Answers given = answers(trial.store, trial.program, trial.goal, {via, trial.limits});
    trial.require(given.constrained.empty(), "the goal is admissible, yet an answer is not ground");
    check_answers(trial, given, via == Evaluator::Engine ? "the engine" : "the fixpoint");
  }
}

void only_a_commit_changes_the_state(Trial& trial) {
  Store& store = trial.store;
  const std::vector<Term> before = facts_of(store, trial.program.facts);
  std::set<Term> after(before.begin(), before.end());
  if (trial.expected.status == Status::Commit) {
    for (const Term update : all_updates(trial.expected.answers)) {
      if (store.kind(update) == Kind::Insert) {
        after.insert(updated_atom(store, update));
      } else {
        after.erase(updated_atom(store, update));
      }
    }
  }
  for (const Evaluator via : {Evaluator::Engine, Evaluator::Fixpoint}) {
    const std::string_view source =
        via == Evaluator::Engine ? "a run by the engine" : "a run by the fixpoint";
    Program program = trial.program;
    const Outcome outcome = run(store, program, trial.goal, {via, trial.limits});
    check_outcome(trial, outcome, source);
    const std::vector<Term> left = facts_of(store, program.facts);
    trial.require(
        std::set(left.begin(), left.end()) == after,
        fmt::format("{} {}", source,
                    outcome.abort ? "aborts, yet changes the state" : "commits the wrong state"));
  }
}

}  // namespace udl::props::checks
