// Each change is made on a copy, which replaces the program once it has passed every check.
#include "cli/src/repl/workspace.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/syntax/search.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {
namespace {

Database difference(Database facts, Database removed) {
  commit({.deletions = std::move(removed)}, facts);
  std::erase_if(facts, [](const auto& entry) { return entry.second.empty(); });
  return facts;
}

/// A goal may ask to insert a fact that is there, which undoing must not delete.
Outcome inverse_of(const Outcome& outcome, const Database& facts) {
  Database touched;
  for (const auto& [predicate, rows] : facts) {
    if (outcome.insertions.contains(predicate) || outcome.deletions.contains(predicate)) {
      touched.emplace(predicate, rows);
    }
  }
  return {.insertions = difference(outcome.deletions, difference(outcome.deletions, touched)),
          .deletions = difference(outcome.insertions, touched)};
}

bool changes_nothing(const Outcome& outcome) {
  return outcome.insertions.empty() && outcome.deletions.empty();
}

void add_facts(Database& facts, const Database& more) {
  for (const auto& [predicate, rows] : more) {
    facts.try_emplace(predicate, rows.arity()).first->second.add(rows);
  }
}

/// Throws InputError, at the fact, if the addition gives a known predicate a second arity.
void check_arities(const Store& store, const Program& program, const Program& addition) {
  const auto known = predicates_of(store, program);
  for (const auto& [predicate, about] : predicates_of(store, addition)) {
    if (const auto old = known.find(predicate);
        old != known.end() && old->second.arity != about.arity) {
      throw InputError(second_arity(store.text(predicate), about.arity, old->second.arity),
                       find_fact(addition.sources, store.text(predicate)));
    }
  }
}

/// The facts of a predicate with a rule count as rules. Returns the predicates that had such facts.
std::set<Symbol> turn_facts_into_rules(Store& store, Program& program) {
  std::set<Symbol> turned;
  Database facts;
  for (const Rule& rule : program.rules) {
    if (auto entry = program.facts.extract(store.predicate(rule.head))) {
      turned.insert(entry.key());
      facts.insert(std::move(entry));
    }
  }
  for (const Term fact : facts_of(store, facts)) {
    program.rules.push_back({.head = fact});
  }
  return turned;
}

template <class Item>
void append(std::vector<Item>& items, const std::vector<Item>& more) {
  items.insert(items.end(), more.begin(), more.end());
}

}  // namespace

Workspace::Workspace(Store& store, OpenProgram opened, const Limits& limits)
    : store_(store), opened_(std::move(opened)) {
  for (const Diagnostic& warning : warnings(store_, program())) {
    warned_.insert(to_string(warning));
  }
  Program first = std::move(opened_.program);
  if (opened_.finite) {
    first.universe = opened_.database->snapshot(first, {}, limits).universe;
  }
  first.goals.clear();
  adopt(std::move(first), {}, limits);
}

Program Workspace::program_for(const Goal& goal, const Limits& limits) {
  return opened_.database ? opened_.database->snapshot(program(), {&goal, 1}, limits) : program();
}

std::set<std::string> Workspace::predicates() {
  std::set<std::string> names =
      opened_.database ? opened_.database->predicates() : std::set<std::string>();
  for (const auto& [predicate, about] : predicates_of(store_, program())) {
    names.emplace(store_.text(predicate));
  }
  return names;
}

Database Workspace::facts(const std::optional<std::string>& predicate, const Limits& limits) {
  const auto is_wanted = [&](std::string_view name) { return !predicate || name == *predicate; };
  Database wanted;
  if (opened_.database) {
    std::vector<std::string> names;
    std::ranges::copy_if(opened_.database->predicates(), std::back_inserter(names), is_wanted);
    return names.empty() ? wanted : opened_.database->dump(names, nullptr, limits);
  }
  std::ranges::copy_if(program().facts, std::inserter(wanted, wanted.end()),
                       [&](const auto& entry) { return is_wanted(store_.text(entry.first)); });
  return wanted;
}

void Workspace::add(Program addition, From from, const Limits& limits) {
  Program next = program();
  Outcome typed;
  if (from == From::File) {
    std::erase_if(next.rules, [&](const Rule& rule) {
      const auto& source = rule.origin.start.source;
      return source && source->name == addition.sources.front()->name;
    });
  } else {
    typed.insertions = std::exchange(addition.facts, {});
  }
  next.universe = addition.universe.is_finite() ? addition.universe : next.universe;
  addition.universe = next.universe;
  addition.goals.clear();
  report(opened_.database ? opened_.database->load_facts(addition, {}, limits, encoding())
                          : load_facts(store_, addition, {}, limits, 1, encoding()));
  check_arities(store_, addition, {.facts = typed.insertions, .sources = addition.sources});
  add_facts(addition.facts, typed.insertions);
  check_arities(store_, next, addition);
  add_facts(next.facts, addition.facts);
  append(next.rules, addition.rules);
  // An error about a fact points at its first mention, which should be the new one.
  next.sources.insert(next.sources.begin(), addition.sources.begin(), addition.sources.end());
  next.inputs = addition.inputs;

  const std::set<Symbol> turned = turn_facts_into_rules(store_, next);
  for (const Symbol predicate : turned) {
    typed.insertions.erase(predicate);
  }
  adopt(std::move(next), typed, limits);
  for (const Symbol predicate : turned) {
    drop_undos_of(predicate);
  }
}

void Workspace::adopt(Program next, const Outcome& changes, const Limits& limits) {
  check_well_formed(store_, next, {});
  const Dependencies stratified(store_, next.rules);
  if (opened_.database && !next.facts.empty()) {
    opened_.database->commit(next, changes, limits);
    next.facts.clear();
  }
  next.inputs.clear();
  opened_.program = std::move(next);
}

void Workspace::forget(Symbol predicate) {
  std::erase_if(opened_.program.rules,
                [&](const Rule& rule) { return store_.predicate(rule.head) == predicate; });
  if (opened_.program.facts.erase(predicate) != 0) {
    drop_undos_of(predicate);
  }
}

void Workspace::drop_undos_of(Symbol predicate) {
  for (Outcome& undo : undos_) {
    undo.insertions.erase(predicate);
    undo.deletions.erase(predicate);
  }
  std::erase_if(undos_, changes_nothing);
}

void Workspace::warn(const Goal& goal, const Limits& limits) {
  check_well_formed(store_, program(), {&goal, 1});
  Program outline{.rules = program().rules, .goals = {goal}};
  for (const auto& [predicate, rows] : program().facts) {
    outline.facts.emplace(predicate, rows.arity());
  }
  if (opened_.database) {
    opened_.database->load_facts(outline, {}, limits);
  }
  for (const Diagnostic& warning : warnings(store_, outline)) {
    if (warning.location.source == goal.origin.start.source ||
        warned_.insert(to_string(warning)).second) {
      report(to_string(warning));
    }
  }
  warn_unless_admissible(store_, program(), goal, limits);
}

Outcome Workspace::run(const Goal& goal, const Options& options) {
  Outcome outcome;
  Outcome undo;
  if (opened_.database) {
    outcome = opened_.database->run(program(), goal, options, &undo);
  } else {
    outcome = dry_run(store_, program(), goal, options);
    undo = inverse_of(outcome, program().facts);
    options.limits.check_time("the transaction");
    commit(outcome, opened_.program.facts);
  }
  if (!changes_nothing(undo)) {
    undos_.push_back(std::move(undo));
  }
  return outcome;
}

std::optional<Outcome> Workspace::undo(const Limits& limits) {
  if (undos_.empty()) {
    return std::nullopt;
  }
  // The universe may have shrunk since.
  check_well_formed(store_, {.universe = program().universe, .facts = undos_.back().insertions},
                    {});
  if (opened_.database) {
    opened_.database->commit(program(), undos_.back(), limits);
  } else {
    commit(undos_.back(), opened_.program.facts);
  }
  Outcome made = std::move(undos_.back());
  undos_.pop_back();
  return made;
}

}  // namespace udl::cli
