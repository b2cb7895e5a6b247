// Each change is made on a copy, which replaces the program once it has passed every check.
#include "cli/src/repl/workspace.hpp"

#include <algorithm>
#include <iterator>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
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

/// The predicates of `facts`, without their rows.
Database without_rows(const Database& facts) {
  Database empty;
  for (const auto& [predicate, rows] : facts) {
    empty.emplace(predicate, rows.arity());
  }
  return empty;
}

bool is_same_rule(const Rule& left, const Rule& right) {
  return left.head == right.head && left.body == right.body &&
         left.origin.start.source == right.origin.start.source;
}

bool is_same_binding(const TableBinding& left, const TableBinding& right) {
  return left.location.source == right.location.source;
}

/// Those of `rules` that are not among `others`.
std::vector<Rule> rules_beyond(std::vector<Rule> rules, const std::vector<Rule>& others) {
  std::erase_if(rules, [&](const Rule& rule) {
    return std::ranges::any_of(others, [&](const Rule& other) {
      return rule.head == other.head && rule.body == other.body;
    });
  });
  return rules;
}

}  // namespace

Workspace::Workspace(Store& store, OpenProgram opened, const Limits& limits)
    : store_(store), opened_(std::move(opened)) {
  for (const Diagnostic& warning : warnings(store_, program())) {
    warned_.insert(to_string(warning));
  }
  Program& first = opened_.program;
  if (opened_.finite) {
    first.universe = opened_.database->snapshot(first, {}, limits).universe;
  }
  first.goals.clear();
  if (opened_.database && !first.facts.empty()) {
    opened_.database->commit(first, {}, limits);
    first.facts.clear();
  }
  first.inputs.clear();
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
  Program typed{.sources = addition.sources};
  if (from == From::File) {
    std::erase_if(next.rules, [&](const Rule& rule) {
      const auto& source = rule.origin.start.source;
      return source && source->name == addition.sources.front()->name;
    });
  } else {
    typed.facts = std::exchange(addition.facts, {});
  }
  addition.goals.clear();
  // Loading needs the universe and the tables as they will be.
  Program setting{.universe = next.universe, .tables = next.tables};
  merge(store_, setting, addition);
  addition = std::move(setting);
  report(opened_.database ? opened_.database->load_facts(addition, {}, limits, encoding())
                          : load_facts(store_, addition, {}, limits, 1, encoding()));
  if (opened_.database) {
    pass_over_stored(addition);
  }
  merge(store_, addition, typed);
  merge(store_, next, addition);
  check_program(store_, next);

  Outcome changes{.insertions = std::move(addition.facts)};
  std::erase_if(changes.insertions, [&](const auto& it) { return !next.facts.contains(it.first); });
  Outcome undo;
  if (!opened_.database) {
    undo = inverse_of(changes, program().facts);
  } else if (!next.facts.empty()) {
    next.facts = without_rows(next.facts);
    opened_.database->commit(next, changes, limits, &undo);
    next.facts.clear();
  }
  next.inputs.clear();
  replace_program(std::move(next), std::move(undo));
}

/// The facts of a file fill only a new table.
void Workspace::pass_over_stored(Program& file) {
  const std::set<std::string> stored = opened_.database->predicates();
  for (auto& [predicate, rows] : file.facts) {
    if (stored.contains(std::string(store_.text(predicate))) ||
        std::ranges::count(file.tables, predicate, &TableBinding::predicate) > 0) {
      rows = Rows(rows.arity());
    }
  }
}

void Workspace::forget(Symbol predicate) {
  Program next = program();
  std::erase_if(next.rules,
                [&](const Rule& rule) { return store_.predicate(rule.head) == predicate; });
  next.facts.erase(predicate);
  replace_program(std::move(next), {});
}

void Workspace::replace_program(Program next, Outcome undo) {
  Program old = std::exchange(opened_.program, std::move(next));
  for (auto& [predicate, rows] : old.facts) {
    Rows taken = std::exchange(rows, Rows(rows.arity()));
    // They are forgotten, or have become rules.
    if (!program().facts.contains(predicate) && !taken.empty()) {
      undo.insertions.emplace(predicate, std::move(taken));
    }
  }
  const auto [old_rest, new_rest] = std::ranges::mismatch(old.rules, program().rules, is_same_rule);
  if (changes_nothing(undo) && old_rest == old.rules.end() && new_rest == program().rules.end() &&
      same_constants(old.universe, program().universe) &&
      std::ranges::equal(old.tables, program().tables, is_same_binding)) {
    return;
  }
  const auto same_rules = static_cast<std::size_t>(old_rest - old.rules.begin());
  old.rules = std::vector(old_rest, old.rules.end());
  old.sources = decltype(old.sources)();
  undos_.push_back({std::move(undo), std::move(old), same_rules});
}

void Workspace::warn(const Goal& goal, const Limits& limits) {
  check_program(store_, program(), {&goal, 1});
  Program outline{.rules = program().rules,
                  .facts = without_rows(program().facts),
                  .goals = {goal},
                  .tables = program().tables};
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
    undos_.push_back({.facts = std::move(undo)});
  }
  return outcome;
}

std::optional<Workspace::Undone> Workspace::undo(const Limits& limits) {
  if (undos_.empty()) {
    return std::nullopt;
  }
  Program& now = opened_.program;
  if (!opened_.database) {
    commit(undos_.back().facts, now.facts);
  } else if (!changes_nothing(undos_.back().facts)) {
    opened_.database->commit(now, undos_.back().facts, limits);
  }
  auto [facts, outline, same_rules] = std::move(undos_.back());
  undos_.pop_back();
  if (!outline) {
    return Undone{.facts = std::move(facts)};
  }
  const std::vector<Rule> added(now.rules.begin() + static_cast<std::ptrdiff_t>(same_rules),
                                now.rules.end());
  now.rules.resize(same_rules);
  now.rules.insert(now.rules.end(), outline->rules.begin(), outline->rules.end());
  now.universe = outline->universe;
  now.tables = outline->tables;
  std::erase_if(now.facts, [&](const auto& it) { return !outline->facts.contains(it.first); });
  now.facts.merge(outline->facts);
  return Undone{std::move(facts), rules_beyond(added, outline->rules),
                rules_beyond(outline->rules, added)};
}

}  // namespace udl::cli
