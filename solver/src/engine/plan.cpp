#include "solver/src/engine/plan.hpp"

#include <algorithm>
#include <map>
#include <string>

#include "kernel/internal/terms.hpp"

namespace udl::engine {
namespace {

bool same_atom(const datalog::Atom& left, const datalog::Atom& right) {
  return left.relation == right.relation && left.arguments == right.arguments;
}

class Planner {
 public:
  Planner(Store& store, const FlatProgram& flat, const Adorned& adorned, UpdateSets& update_sets)
      : store_(store), flat_(flat), adorned_(adorned), sets_(update_sets), names_(flat.names) {}

  Plan run(const Rows& universe) && {
    add_version_relations();
    universe_ = plan_.add_relation({.name = "the universe", .arity = 1, .facts = &universe});
    for (const AdornedRule& rule : adorned_.rules) {
      add_rule(rule);
    }
    return std::move(plan_);
  }

 private:
  void add_version_relations() {
    for (const Version& version : adorned_.versions) {
      const std::size_t set_columns = version.carried.any() ? 1 : 0;
      plan_.add_relation({.name = "the goal", .arity = version.demand.bound.size() + set_columns});
    }
    for (const AdornedRule& rule : adorned_.rules) {
      if (const SourceRule source = flat_.sources[rule.rule]) {
        plan_.core.relations[rule.version].name =
            store_.text(store_.predicate(flat_.source->rules[*source].head));
      }
    }
    for (std::size_t version = 0; version < adorned_.versions.size(); ++version) {
      const auto bound = std::ranges::count(adorned_.versions[version].demand.bound, true);
      if (bound > 0) {
        plan_.asked[version] =
            plan_.add_relation({.name = "the demand on " + plan_.core.relations[version].name,
                                .arity = static_cast<std::size_t>(bound)});
      }
    }
  }

  void add_rule(const AdornedRule& adorned) {
    const Rule& rule = flat_.rules[adorned.rule];
    const auto head = store_.children(rule.head);
    datalog::Clause clause{
        .head = {Plan::relation_of(adorned.version), {head.begin(), head.end()}}};
    for (std::size_t at = 0; at < adorned.order.steps.size(); ++at) {
      const Step& step = adorned.order.steps[at];
      (step.negated ? clause.negative : clause.positive).push_back(read(step, adorned.reads[at]));
    }
    for (const Term variable : adorned.order.enumerated) {
      clause.positive.push_back({universe_, {variable}});
    }
    for (const Term literal : store_.conjuncts(rule.body.test)) {
      if (is_comparison(store_, literal)) {
        const auto sides = store_.children(store_.children(literal)[0]);
        clause.different.emplace_back(sides[0], sides[1]);
      }
    }
    if (adorned_.versions[adorned.version].carried.any()) {
      carry_updates(adorned, clause);
    }
    for (std::size_t at = 0; at < adorned.order.steps.size(); ++at) {
      add_demand(adorned, at, clause);
    }
    if (const auto guard = asked(adorned.version, rule.head); guard && !implied(adorned, *guard)) {
      clause.positive.push_back(*guard);
    }
    plan_.clause_of_rule.push_back(plan_.core.clauses.size());
    plan_.add_clause(std::move(clause), flat_.sources[adorned.rule]);
  }

  datalog::Atom read(const Step& step, std::optional<std::size_t> version) {
    const auto children = store_.children(step.atom);
    std::vector<Term> arguments(children.begin(), children.end());
    if (version) {
      if (adorned_.versions[*version].carried.any()) {
        arguments.push_back(names_.variable());
      }
      return {Plan::relation_of(*version), std::move(arguments)};
    }
    const Symbol predicate = store_.predicate(step.atom);
    const auto [stored, is_new] = stored_.try_emplace(predicate);
    if (is_new) {
      stored->second = plan_.add_relation({.name = std::string(store_.text(predicate)),
                                           .arity = arguments.size(),
                                           .facts = flat_.facts_of(predicate)});
    }
    return {stored->second, std::move(arguments)};
  }

  /// The head's set is the union of the body's sets and of the rule's own carried updates.
  void carry_updates(const AdornedRule& adorned, datalog::Clause& clause) {
    const Carried& carried = adorned_.versions[adorned.version].carried;
    const Body& body = flat_.rules[adorned.rule].body;
    std::vector<Term> inputs;
    for (std::size_t at = 0; at < body.atoms.size(); ++at) {
      if (adorned.reads[at] && adorned_.versions[*adorned.reads[at]].carried.any()) {
        inputs.push_back(clause.positive[at].arguments.back());
      }
    }
    std::vector<Term> updates = body.updates;
    std::erase_if(updates, [&](Term update) {
      return !std::ranges::binary_search(carried.predicates, store_.predicate(update));
    });
    if (updates.empty() && inputs.size() < 2) {
      clause.head.arguments.push_back(inputs.empty() ? as_constant(UpdateSets::empty_set)
                                                     : inputs[0]);
      return;
    }
    const std::size_t set_count = inputs.size();
    for (const Term update : updates) {
      std::ranges::copy(store_.children(update), std::back_inserter(inputs));
    }
    const auto unite = [&sets = sets_, set_count, updates,
                        only_conflicts = carried.only_conflicts](std::span<const Symbol> values) {
      return sets.unite(values.first(set_count), updates, values.subspan(set_count),
                        only_conflicts);
    };
    clause.computation = {names_.variable(), std::move(inputs), unite};
    clause.head.arguments.push_back(clause.computation->output);
  }

  /// The clause that tells the version read at step `at` what the rule wants of it.
  void add_demand(const AdornedRule& adorned, std::size_t at, const datalog::Clause& whole) {
    const std::vector<Step>& steps = adorned.order.steps;
    const auto wanted =
        adorned.reads[at] ? asked(*adorned.reads[at], steps[at].atom) : std::nullopt;
    if (!wanted) {
      return;
    }
    datalog::Clause clause{.head = *wanted};
    if (const auto guard = asked(adorned.version, flat_.rules[adorned.rule].head)) {
      if (same_atom(*guard, *wanted)) {
        return;
      }
      clause.positive.push_back(*guard);
    }
    const std::size_t atoms = flat_.rules[adorned.rule].body.atoms.size();
    const std::size_t earlier = steps[at].negated ? whole.positive.size() : at;
    for (std::size_t before = 0; before < earlier; ++before) {
      if (steps[at].wide || (before < atoms && steps[before].focused)) {
        clause.positive.push_back(whole.positive[before]);
      }
    }
    plan_.add_clause(std::move(clause), flat_.sources[adorned.rule]);
  }

  /// The atom that says that `atom` is asked of a version. None if the version is whole.
  [[nodiscard]] std::optional<datalog::Atom> asked(std::size_t version, Term atom) const {
    const auto relation = plan_.asked.find(version);
    if (relation == plan_.asked.end()) {
      return std::nullopt;
    }
    return datalog::Atom{
        relation->second,
        bound_arguments(store_.children(atom), adorned_.versions[version].demand.bound)};
  }

  /// A version holds only rows that were asked for, so reading it can stand for the guard.
  [[nodiscard]] bool implied(const AdornedRule& adorned, const datalog::Atom& guard) const {
    for (std::size_t at = 0; at < adorned.reads.size(); ++at) {
      if (adorned.reads[at] == adorned.version &&
          same_atom(*asked(adorned.version, adorned.order.steps[at].atom), guard)) {
        return true;
      }
    }
    return false;
  }

  Store& store_;
  const FlatProgram& flat_;
  const Adorned& adorned_;
  UpdateSets& sets_;
  FreshNames names_;
  Plan plan_;
  datalog::RelationId universe_{};
  std::map<Symbol, datalog::RelationId> stored_;
};

}  // namespace

Plan make_plan(Store& store, const FlatProgram& flat, const Adorned& adorned, const Rows& universe,
               UpdateSets& update_sets) {
  return Planner(store, flat, adorned, update_sets).run(universe);
}

}  // namespace udl::engine
