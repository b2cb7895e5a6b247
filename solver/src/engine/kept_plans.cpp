#include "solver/src/engine/kept_plans.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/engine/kept.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

/// What comes next in a shape, beside the kinds of terms.
enum class ShapeTag : std::uint8_t { Parameter = 100, Leaf };

void rename_parameters(std::span<const Term> from, std::span<const Term> to, datalog::Plan& plan) {
  const auto rename = [&](Term& term) {
    if (const auto found = std::ranges::find(from, term); found != from.end()) {
      term = to[static_cast<std::size_t>(found - from.begin())];
    }
  };
  for (datalog::Clause& clause : plan.clauses) {
    std::ranges::for_each(clause.head.arguments, rename);
    for (auto* const atoms : {&clause.positive, &clause.negative}) {
      for (datalog::Atom& atom : *atoms) {
        std::ranges::for_each(atom.arguments, rename);
      }
    }
    for (auto& [left, right] : clause.different) {
      rename(left);
      rename(right);
    }
  }
}

}  // namespace

std::vector<Assumption> assumptions_of(const FlatProgram& flat) {
  std::vector<Assumption> assumptions;
  for (const auto& [predicate, supply] : flat.needed) {
    const auto bits = static_cast<std::size_t>(std::bit_width(flat.size_of(predicate)));
    assumptions.push_back(
        {flat.kept->is_current(predicate), bits / 2, flat.indexes_of(predicate) != nullptr});
  }
  return assumptions;
}

KeptPlans::KeptPlans(const Store& store, std::span<const Rule> rules)
    : store_(store), is_in_rules_(store.symbol_count()) {
  for (const Rule& rule : rules) {
    for (const Term constant : subterms(store, parts_of(rule), Kind::Constant)) {
      is_in_rules_[udl::index_of(symbol_of(constant))] = true;
    }
  }
}

void KeptPlans::add_to_shape(Term term, GoalShape& shape) const {
  const auto add = [&](auto word) { shape.words.push_back(static_cast<std::uint32_t>(word)); };
  if (shape.words.size() > tuning::longest_goal_with_kept_plan) {
    return;
  }
  if (!is_leaf(term)) {
    const Kind kind = store_.kind(term);
    add(kind);
    if (kind == Kind::Atom || is_update(kind)) {
      add(store_.predicate(term));
    }
    add(store_.children(term).size());
    for (const Term child : store_.children(term)) {
      add_to_shape(child, shape);
    }
    return;
  }
  const std::size_t symbol = udl::index_of(symbol_of(term));
  if (is_variable(term) || (symbol < is_in_rules_.size() && is_in_rules_[symbol])) {
    add(ShapeTag::Leaf);
    add(term);
    return;
  }
  const auto known = std::ranges::find(shape.parameters, term);
  add(ShapeTag::Parameter);
  add(known - shape.parameters.begin());
  if (known == shape.parameters.end()) {
    shape.parameters.push_back(term);
  }
}

std::optional<GoalShape> KeptPlans::shape_of(const Goal& goal, bool is_transaction) const {
  GoalShape shape{.words = {is_transaction ? 1U : 0U}};
  for (const std::vector<Term>* terms : {&goal.variables, &goal.body.atoms, &goal.body.updates}) {
    shape.words.push_back(static_cast<std::uint32_t>(terms->size()));
    for (const Term term : *terms) {
      add_to_shape(term, shape);
    }
  }
  add_to_shape(goal.body.test, shape);
  if (shape.words.size() > tuning::longest_goal_with_kept_plan) {
    return std::nullopt;
  }
  return shape;
}

std::optional<GoalPlan> KeptPlans::take(const GoalShape& shape, Facts* facts) {
  auto node = entries_.extract(shape.words);
  if (node.empty()) {
    return std::nullopt;
  }
  auto& [plan, parameters, size] = node.mapped();
  size_ -= size;
  plan.flat.facts = facts;
  if (plan.assumptions != assumptions_of(plan.flat)) {
    return std::nullopt;
  }
  rename_parameters(parameters, shape.parameters, plan.plan.core);
  return std::move(plan);
}

void KeptPlans::put(GoalShape shape, GoalPlan plan) {
  if (plan.plan.update_sets) {
    return;
  }
  // A clause takes the memory of some hundreds of cells.
  constexpr std::size_t cells_per_clause = 256;
  const auto is_parameter = [&](Symbol cell) {
    return std::ranges::count(shape.parameters, as_constant(cell)) > 0;
  };
  std::size_t size = 1 + plan.plan.clauses.size();
  for (const auto& [predicate, rows] : plan.flat.own_facts) {
    if (std::ranges::any_of(rows.cells(), is_parameter)) {
      return;
    }
    size += rows.cells().size() / cells_per_clause;
  }
  if (size_ + size > tuning::most_clauses_of_kept_plans) {
    clear();
  }
  entries_.emplace(std::move(shape.words),
                   Entry{std::move(plan), std::move(shape.parameters), size});
  size_ += size;
}

void KeptPlans::clear() noexcept {
  entries_.clear();
  size_ = 0;
}

}  // namespace udl::engine
