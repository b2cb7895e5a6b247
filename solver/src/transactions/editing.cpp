// Changes to a workspace's program, and the way back from every change. Each is made on a copy,
// which replaces the program once it has passed every check.
#include <algorithm>
#include <utility>

#include "solver/src/transactions/workspace.hpp"

namespace udl {
namespace {

bool is_same_rule(const Rule& left, const Rule& right) {
  return left.head == right.head && left.body == right.body &&
         left.origin.start.source == right.origin.start.source;
}

bool is_same_binding(const TableBinding& left, const TableBinding& right) {
  return left.predicate == right.predicate && left.table == right.table &&
         left.columns == right.columns && left.location.source == right.location.source;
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

bool changes_no_fact(const Outcome& outcome) {
  return outcome.insertions.empty() && outcome.deletions.empty();
}

/// All but the rules and the sources.
Program outline_of(const Program& program) {
  return {.universe = program.universe,
          .facts = program.facts,
          .inputs = program.inputs,
          .tables = program.tables};
}

}  // namespace

Outcome* Workspace::Implementation::prepare(Undo& undo) {
  if (!options_.undoable) {
    return nullptr;
  }
  if (undos_.size() == undos_.capacity()) {
    undos_.reserve(2 * undos_.size() + 1);
  }
  return &undo.facts;
}

void Workspace::Implementation::remember(Undo undo) {
  if (options_.undoable && (undo.outline || !changes_no_fact(undo.facts))) {
    undos_.push_back(std::move(undo));
  }
}

void Workspace::Implementation::add(Program addition, const std::optional<std::string>& replaced,
                                    const Limits& limits) {
  const auto has_entry = [&](const auto& entry) { return program.facts.contains(entry.first); };
  if (is_in_memory() && !replaced && addition.rules.empty() && addition.inputs.empty() &&
      addition.tables.empty() && !addition.universe.is_finite() &&
      std::ranges::all_of(addition.facts, has_entry) && !misfit(addition.facts)) {
    commit({.insertions = std::move(addition.facts)}, limits);
    return;
  }
  Program next = is_in_memory() ? state->snapshot(program, {}, limits) : program;
  std::erase_if(next.rules, [&](const Rule& rule) {
    const auto& source = rule.origin.start.source;
    return source && source->name == replaced;
  });
  addition.goals.clear();
  merge(store, next, addition);
  check_program(store, next);

  Outcome changes{.insertions = std::move(addition.facts)};
  std::erase_if(changes.insertions, [&](const auto& it) { return !next.facts.contains(it.first); });
  for (auto& [predicate, rows] : next.facts) {
    const auto old = program.facts.find(predicate);
    rows = old == program.facts.end() ? Rows(rows.arity()) : old->second;
  }
  replace_program(std::move(next), std::move(changes), limits);
}

void Workspace::Implementation::forget(Symbol predicate) {
  Program next = program;
  std::erase_if(next.rules,
                [&](const Rule& rule) { return store.predicate(rule.head) == predicate; });
  std::erase_if(next.inputs, [&](const Input& input) { return input.predicate == predicate; });
  next.facts.erase(predicate);
  replace_program(std::move(next), {}, {});
}

void Workspace::Implementation::replace_program(Program next, Outcome changes,
                                                const Limits& limits) {
  // Some facts may be forgotten, or have become rules. Beside a database, they are those that the
  // program has for a table that is yet to be made.
  bool loses_own_facts = false;
  for (const auto& [predicate, rows] : program.facts) {
    if (next.facts.contains(predicate)) {
      continue;
    }
    loses_own_facts = loses_own_facts || !rows.empty();
    if (is_in_memory()) {
      changes.deletions.merge(state->facts(predicate, limits));
    }
  }
  const auto [old_rest, new_rest] = std::ranges::mismatch(program.rules, next.rules, is_same_rule);
  const bool is_same = !loses_own_facts && old_rest == program.rules.end() &&
                       new_rest == next.rules.end() &&
                       same_constants(program.universe, next.universe) &&
                       std::ranges::equal(program.tables, next.tables, is_same_binding);
  Undo undo{.same_rules = static_cast<std::size_t>(old_rest - program.rules.begin())};
  Outcome* const inverse = prepare(undo);
  if (inverse != nullptr) {
    undo.outline = outline_of(program);
    undo.outline->rules.assign(old_rest, program.rules.end());
  }
  if (!changes_no_fact(changes)) {
    state->commit(next, changes, limits, analysed().kept, inverse);
  }
  if (!is_in_memory()) {
    // The tables that were made stand for their entries.
    std::erase_if(next.facts, [&](const auto& it) { return !program.facts.contains(it.first); });
  }
  if (is_same) {
    program.facts = std::move(next.facts);
    program.inputs = std::move(next.inputs);
  } else {
    analysed_.reset();
    program = std::move(next);
  }
  if (!is_same || !changes_no_fact(undo.facts)) {
    remember(std::move(undo));
  }
}

std::optional<Undone> Workspace::Implementation::undo(const Limits& limits) {
  if (undos_.empty()) {
    return std::nullopt;
  }
  auto& [facts, outline, same_rules] = undos_.back();
  Undone undone;
  std::vector<Rule> rules;
  if (outline) {
    const auto rest = program.rules.begin() + static_cast<std::ptrdiff_t>(same_rules);
    const std::vector<Rule> added(rest, program.rules.end());
    undone.removed_rules = rules_beyond(added, outline->rules);
    undone.restored_rules = rules_beyond(outline->rules, added);
    rules.assign(program.rules.begin(), rest);
    rules.insert(rules.end(), outline->rules.begin(), outline->rules.end());
  }
  if (!changes_no_fact(facts)) {
    state->commit(program, facts, limits, analysed().kept, nullptr);
  }
  if (outline) {
    analysed_.reset();
    outline->rules = std::move(rules);
    outline->goals = std::move(program.goals);
    outline->sources = std::move(program.sources);
    program = std::move(*outline);
  }
  undone.facts = std::move(facts);
  undos_.pop_back();
  return undone;
}

}  // namespace udl
