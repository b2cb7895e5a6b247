#include "solver/src/transactions/workspace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/transactions/memory_state.hpp"
#include "solver/src/transactions/phases.hpp"

namespace udl {
namespace {

/// For the time of one goal, gives the program the universe of its transaction. Afterwards, brings
/// what is kept back within the budget.
class GoalScope {
 public:
  GoalScope(Program& program, Universe universe, engine::Kept& kept)
      : program_(program),
        own_universe_(std::exchange(program.universe, std::move(universe))),
        kept_(kept) {}
  GoalScope(const GoalScope&) = delete;
  GoalScope& operator=(const GoalScope&) = delete;
  ~GoalScope() {
    program_.universe = std::move(own_universe_);
    kept_.trim();
  }

 private:
  Program& program_;
  Universe own_universe_;
  engine::Kept& kept_;
};

bool is_same_universe(const Universe& left, const Universe& right) {
  return left.constants().data() == right.constants().data() || same_constants(left, right);
}

}  // namespace

Workspace::Implementation::Analysed::Analysed(Store& store, const Program& program,
                                              std::size_t budget, Reuse& reuse)
    : dependencies(store, program.rules),
      kept(store, program, dependencies, budget, reuse),
      universe(program.universe) {
  for (const Rule& rule : program.rules) {
    arities.try_emplace(store.predicate(rule.head), store.children(rule.head).size());
    for (const Term use : atoms_and_updates(store, rule.body)) {
      arities.try_emplace(store.predicate(use), store.children(use).size());
    }
  }
}

Workspace::Implementation::Implementation(Store& terms, Program first, std::unique_ptr<State> place,
                                          const WorkspaceOptions& options)
    : store(terms), program(std::move(first)), state(std::move(place)), options_(options) {
  check_well_formed(store, program, {});
  if (!state) {
    state = std::make_unique<MemoryState>(program.facts);
  }
  analysed();
}

Workspace::Implementation::Analysed& Workspace::Implementation::analysed() {
  if (!analysed_) {
    analysed_ = std::make_unique<Analysed>(store, program, options_.keep, reuse);
  }
  return *analysed_;
}

std::optional<std::size_t> Workspace::Implementation::arity_of(Symbol predicate) {
  const auto& arities = analysed().arities;
  if (const auto known = arities.find(predicate); known != arities.end()) {
    return known->second;
  }
  const auto entry = program.facts.find(predicate);
  return entry == program.facts.end() ? std::nullopt : std::optional(entry->second.arity());
}

bool Workspace::Implementation::fits(const Goal& goal) {
  std::map<Symbol, std::size_t> first_arities;
  const auto fits_program = [&](Term use) {
    const Symbol predicate = store.predicate(use);
    const std::size_t arity = store.children(use).size();
    return arity_of(predicate).value_or(arity) == arity &&
           first_arities.try_emplace(predicate, arity).first->second == arity &&
           !(is_update(store.kind(use)) && analysed().dependencies.is_intensional(predicate));
  };
  const auto is_within = [&](Term constant) {
    return program.universe.contains(symbol_of(constant));
  };
  return std::ranges::all_of(atoms_and_updates(store, goal.body), fits_program) &&
         (!program.universe.is_finite() ||
          std::ranges::all_of(subterms(store, parts_of(goal.body), Kind::Constant), is_within));
}

void Workspace::Implementation::check(const Goal& goal) {
  if (!fits(goal)) {
    check_well_formed(store, program, {&goal, 1});
  }
}

std::optional<std::string> Workspace::Implementation::misfit(const Database& facts) {
  for (const auto& [predicate, rows] : facts) {
    if (const auto arity = arity_of(predicate); arity && arity != rows.arity()) {
      return second_arity(store.text(predicate), rows.arity(), *arity);
    }
    if (analysed().dependencies.is_intensional(predicate)) {
      return fmt::format("{} is intensional; only facts can be updated", store.text(predicate));
    }
    for (const Symbol cell : rows.cells()) {
      if (!program.universe.contains(cell)) {
        return outside_universe(store, cell, program.universe);
      }
    }
  }
  return std::nullopt;
}

Database Workspace::Implementation::new_entries(const Outcome& outcome) const {
  Database entries;
  for (const Database* const side : {&outcome.insertions, &outcome.deletions}) {
    for (const auto& [predicate, rows] : *side) {
      if (is_in_memory() && !program.facts.contains(predicate)) {
        entries.emplace(predicate, rows.arity());
      }
    }
  }
  return entries;
}

Outcome Workspace::Implementation::transact(const Goal& goal, const Options& options, bool commits,
                                            Phases phases) {
  check(goal);
  Analysed& rules = analysed();
  const auto is_unread = [&](const Input& input) {
    return is_in_memory() && !program.facts.contains(input.predicate);
  };
  if (std::ranges::any_of(program.inputs, is_unread)) {
    for (const Symbol predicate : rules.dependencies.needed_by(goal.body)) {
      require_loaded(program, predicate);
    }
  }
  Database entries;
  const auto evaluate = [&](engine::Facts& facts, const Universe& universe) {
    if (!is_same_universe(rules.universe, universe)) {
      rules.kept.clear();
    }
    rules.universe = universe;
    const GoalScope scope(program, universe, rules.kept);
    Outcome outcome =
        phases({store, program, rules.dependencies, goal, options, &facts, &rules.kept});
    entries = new_entries(outcome);
    return outcome;
  };
  if (!commits) {
    return state->read(program, rules.dependencies, goal, options.limits, rules.kept, evaluate);
  }
  Undo undo;
  Outcome outcome = state->run(program, rules.dependencies, goal, options.limits, rules.kept,
                               evaluate, prepare(undo));
  program.facts.merge(entries);
  remember(std::move(undo));
  return outcome;
}

void Workspace::Implementation::commit(const Outcome& outcome, const Limits& limits) {
  Database entries = new_entries(outcome);
  Undo undo;
  state->commit(program, outcome, limits, analysed().kept, prepare(undo));
  program.facts.merge(entries);
  remember(std::move(undo));
}

Workspace::Workspace(Store& store, Program program, const WorkspaceOptions& options)
    : implementation_(
          std::make_unique<Implementation>(store, std::move(program), nullptr, options)) {}
Workspace::Workspace(Workspace&& other) noexcept = default;
Workspace& Workspace::operator=(Workspace&& other) noexcept = default;
Workspace::~Workspace() = default;

Outcome Workspace::run(const Goal& goal, const Options& options) {
  return implementation_->transact(goal, options, true,
                                   [](const engine::Query& query) { return udl::dry_run(query); });
}

Outcome Workspace::dry_run(const Goal& goal, const Options& options) {
  return implementation_->transact(goal, options, false,
                                   [](const engine::Query& query) { return udl::dry_run(query); });
}

Answers Workspace::answers(const Goal& goal, const Options& options) {
  const auto mark = [](const engine::Query& query) {
    return Outcome{.answers = marking_phase(query)};
  };
  return implementation_->transact(goal, options, false, mark).answers;
}

void Workspace::commit(const Outcome& outcome, const Limits& limits) {
  Implementation& self = *implementation_;
  for (const Database* const side : {&outcome.insertions, &outcome.deletions}) {
    if (const auto fault = self.misfit(*side)) {
      throw InputError(*fault);
    }
  }
  for (const auto& [predicate, rows] : outcome.deletions) {
    const auto inserted = outcome.insertions.find(predicate);
    if (inserted != outcome.insertions.end() && inserted->second.arity() != rows.arity()) {
      throw InputError(
          second_arity(self.store.text(predicate), rows.arity(), inserted->second.arity()));
    }
  }
  self.commit(outcome, limits);
}

void Workspace::add(Program addition, const Limits& limits) {
  implementation_->add(std::move(addition), std::nullopt, limits);
}

void Workspace::forget(Symbol predicate) { implementation_->forget(predicate); }

std::optional<Undone> Workspace::undo(const Limits& limits) {
  return implementation_->undo(limits);
}

const Program& Workspace::program() const { return implementation_->program; }

Program Workspace::snapshot(std::span<const Goal> goals, const Limits& limits) {
  return implementation_->state->snapshot(program(), goals, limits);
}

std::set<std::string> Workspace::predicates() {
  const Implementation& self = *implementation_;
  std::set<std::string> names = self.state->predicates();
  for (const auto& [predicate, about] : predicates_of(self.store, self.program)) {
    names.emplace(self.store.text(predicate));
  }
  return names;
}

Database Workspace::facts(std::optional<Symbol> predicate, const Limits& limits) {
  return implementation_->state->facts(predicate, limits);
}

std::vector<Diagnostic> Workspace::warnings(const Goal& goal, const Limits& limits) {
  Implementation& self = *implementation_;
  self.check(goal);
  Program outline{.rules = self.program.rules, .goals = {goal}, .tables = self.program.tables};
  for (const auto& [predicate, rows] : self.program.facts) {
    outline.facts.emplace(predicate, rows.arity());
  }
  self.state->mark_filled(outline, limits);
  return udl::warnings(self.store, outline);
}

Admissibility Workspace::admissibility(const Goal& goal, const Limits& limits) {
  Implementation& self = *implementation_;
  self.check(goal);
  Implementation::Analysed& rules = self.analysed();
  if (!rules.safety) {
    rules.safety.emplace(self.store, self.program.rules, rules.dependencies,
                         rules.limits_of_safety);
  }
  // The calls of earlier goals do not count.
  rules.limits_of_safety = limits;
  rules.limits_of_safety.max_size += std::min(rules.safety->size(), SIZE_MAX - limits.max_size);
  try {
    return udl::admissibility(self.store, self.program.rules, *rules.safety, goal);
  } catch (...) {
    rules.safety.reset();
    throw;
  }
}

Reuse Workspace::reuse() const { return implementation_->reuse; }

}  // namespace udl
