// The evaluators and the update phase, against the ground reference.
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <string>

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

void check_answers(Check& check, const Answers& given, std::string_view source) {
  const GroundAnswers ground = check.ground(given.list(check.store));
  check.require_expected({source, ground});
  check.require(!given.constrained.empty() || given.size() == ground.size(),
                fmt::format("{} lists an answer twice, or one with inconsistent updates", source));
}

void check_abort(Check& check, const Outcome& outcome, std::string_view source) {
  Store& store = check.store;
  check.require(
      outcome.answers.size() + row_count(outcome.insertions) + row_count(outcome.deletions) == 0,
      fmt::format("{} aborts, yet returns answers or updates", source));
  const Term witness = outcome.abort->witness;
  const std::set<Term> updates = all_updates(check.expected.answers);
  const auto in_conflict = [&] {
    return updates.contains(store.insertion(store.predicate(witness), store.children(witness))) &&
           updates.contains(store.deletion(store.predicate(witness), store.children(witness)));
  };
  check.require(
      status_of(outcome) == Status::Conflict ? in_conflict() : !is_ground(store, witness),
      fmt::format("{} aborts with the wrong witness, {}", source, to_string(store, witness)));
}

void check_commit(Check& check, const Outcome& outcome, std::string_view source) {
  Store& store = check.store;
  GroundAnswers values;
  for (const GroundAnswer& answer : check.expected.answers) {
    values.insert({answer.values});
  }
  check.require_same({source, check.ground(outcome.answers.list(store))},
                     {"ground reference", values});
  check.require(!outcome.answers.constrained.empty() || outcome.answers.size() == values.size(),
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
  check.require_same({source, as_answer(asked)},
                     {"ground reference", as_answer(all_updates(check.expected.answers))}, {},
                     "the updates to commit differ");
  check.require(asked.size() == row_count(outcome.insertions) + row_count(outcome.deletions),
                fmt::format("{} lists an update twice", source));
}

void check_outcome(Check& check, const Outcome& outcome, std::string_view source) {
  if (status_of(outcome) != check.expected.status) {
    check.require(false,
                  fmt::format("{} ends in '{}', the ground reference in '{}'", source,
                              to_string(status_of(outcome)), to_string(check.expected.status)));
  } else if (outcome.abort) {
    check_abort(check, outcome, source);
  } else {
    check_commit(check, outcome, source);
  }
}

/// A run needs less than all the answers, so it goes first: it may end where they reach a limit.
void check_engine(Check& check, const Options& options, std::string_view engine) {
  check_outcome(check, dry_run(check.store, check.program, check.goal, options),
                fmt::format("a run by {}", engine));
  check_answers(check, answers(check.store, check.program, check.goal, options), engine);
}

/// Under a limit of a few rows, a fallback is tried almost at once. Not every goal fits in that.
void check_fallbacks(Check& check, Options options) {
  for (const std::size_t rows : {15U, 60U}) {
    options.limits.max_rows = std::min(rows, check.limits.max_rows);
    try {
      check_engine(check, options, fmt::format("the engine with --max-rows {}", rows));
    } catch (const LimitReached& reached) {
      if (reached.limit() != Limit::Rows) {
        throw;
      }
    }
  }
}

}  // namespace

void paper_agrees(Check& check) {
  check.require_expected(
      {"the paper", check.ground(paper::answers(check.context(), check.program, check.goal))});
  const Options options{Evaluator::Paper, check.limits};
  check_outcome(check, dry_run(check.store, check.program, check.goal, options),
                "a run by the paper");
}

void evaluators_agree(Check& check) {
  const Options counting{.limits = check.limits,
                         .on_pass = [&](std::string_view pass) { check.passes.emplace(pass); }};
  check_engine(check, counting, "the engine");
  check_engine(check, {.limits = check.limits, .threads = 2}, "the engine on two threads");
  check_fallbacks(check, counting);
  for (const EnginePass& pass : engine_passes()) {
    // Without a pass that took no effect, the evaluation would be the same again.
    if (pass.optional && check.passes.contains(std::string(pass.name))) {
      check_engine(check, {.limits = check.limits, .disabled_passes = {std::string(pass.name)}},
                   fmt::format("the engine with --disable {}", pass.name));
    }
  }
  const Options fixpoint{Evaluator::Fixpoint, check.limits};
  check_answers(check, answers(check.store, check.program, check.goal, fixpoint), "the fixpoint");
}

void admissible_goal_is_ground(Check& check) {
  check.require(check.expected.status != Status::NonGround,
                "the goal is admissible, yet an update is not ground");
  for (const Evaluator via : {Evaluator::Engine, Evaluator::Fixpoint}) {
    const Answers given = answers(check.store, check.program, check.goal, {via, check.limits});
    check.require(given.constrained.empty(), "the goal is admissible, yet an answer is not ground");
    check_answers(check, given, via == Evaluator::Engine ? "the engine" : "the fixpoint");
  }
}

void only_a_commit_changes_the_state(Check& check) {
  Store& store = check.store;
  const std::vector<Term> before = facts_of(store, check.program.facts);
  std::set<Term> after(before.begin(), before.end());
  if (check.expected.status == Status::Commit) {
    for (const Term update : all_updates(check.expected.answers)) {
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
    Program program = check.program;
    const Outcome outcome = run(store, program, check.goal, {via, check.limits});
    check_outcome(check, outcome, source);
    const std::vector<Term> left = facts_of(store, program.facts);
    check.require(
        std::set(left.begin(), left.end()) == after,
        fmt::format("{} {}", source,
                    outcome.abort ? "aborts, yet changes the state" : "commits the wrong state"));
  }
}

}  // namespace udl::props::checks
