#include "solver/src/storage/goal_transaction.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/row_order.hpp"
#include "solver/src/storage/sqlite/writer.hpp"

namespace udl::detail {

using sqlite::Access;

GoalTransaction::GoalTransaction(DatabaseFile& database, const Program& program,
                                 const Dependencies& dependencies, std::span<const Goal> goals,
                                 bool writes, const Limits& limits)
    : store_(database.implementation_->file.store()), program_(program) {
  auto& [file, constants_seen] = *database.implementation_;
  std::set<Symbol> needed;
  for (const Goal& goal : goals) {
    needed.merge(dependencies.needed_by(goal.body));
    clauses_.push_back({.head = truth, .body = goal.body, .origin = goal.origin});
  }
  for (const Symbol predicate : needed) {
    for (const std::size_t rule : dependencies.rules_of(predicate)) {
      clauses_.push_back(program.rules[rule]);
    }
  }
  const auto updates = [](const Rule& clause) { return !clause.body.updates.empty(); };
  begin(file, writes && std::ranges::any_of(clauses_, updates) ? Access::Write : Access::Read,
        limits);
  if (writes && !writes_ && facts().needs_filling()) {
    begin(file, Access::Write, limits);
  }

  // The whole program is looked at only where that can make a difference.
  const bool finite = file.options().finite && !program.universe.is_finite();
  const bool serves_all = finite || goals.empty();
  sqlite::Predicates predicates;
  if (serves_all || facts().transaction().catalog().has_capitalised_names()) {
    predicates = predicates_of(store_, program);
  }
  std::set<Symbol> named;
  for (const Rule& clause : clauses_) {
    for (const Term use : atoms_and_updates(store_, clause.body)) {
      const Symbol predicate = store_.predicate(use);
      predicates.try_emplace(predicate, Predicate{store_.children(use).size(),
                                                  dependencies.is_intensional(predicate)});
      named.insert(predicate);
    }
  }
  facts().check_names(predicates);
  for (const auto& [predicate, about] : predicates) {
    if (!about.intensional && (serves_all || needed.contains(predicate))) {
      facts().serve(predicate, about.arity);
      served_.emplace(predicate, about);
    } else if (!about.intensional && named.contains(predicate)) {
      facts().table_of(predicate, about.arity);
    }
  }
  facts().check_joins(clauses_);
  if (finite) {
    find_universe(goals, constants_seen);
  }
}

GoalTransaction::GoalTransaction(DatabaseFile& database, const Program& program,
                                 const Limits& limits)
    : store_(database.implementation_->file.store()), program_(program) {
  begin(database.implementation_->file, Access::Write, limits);
  facts().check_names(predicates_of(store_, program));
}

void GoalTransaction::begin(sqlite::OpenFile& file, Access access, const Limits& limits) {
  facts_.reset();
  facts_.emplace(transaction_.emplace(file, access, limits), program_);
  writes_ = access == Access::Write;
}

void GoalTransaction::find_universe(std::span<const Goal> goals, std::set<Symbol>& constants_seen) {
  const Program of_goals{.goals = {goals.begin(), goals.end()}};
  for (const Program* const each : {&program_, &of_goals}) {
    const std::vector<Symbol> constants = constants_of(store_, *each);
    constants_seen.insert(constants.begin(), constants.end());
  }
  for (const auto& [predicate, about] : served_) {
    if (const Rows* const rows = facts().rows(predicate)) {
      constants_seen.insert(rows->cells().begin(), rows->cells().end());
    }
  }
  std::vector<Symbol> constants(constants_seen.begin(), constants_seen.end());
  sort_by_text(store_, constants);
  finite_ = Universe::finite(constants);
}

Outcome GoalTransaction::commit(const Outcome& outcome, bool saves) {
  Outcome undo = writes_ ? sqlite::write(facts(), outcome, std::move(clauses_), saves) : Outcome();
  facts().transaction().commit();
  return undo;
}

}  // namespace udl::detail
