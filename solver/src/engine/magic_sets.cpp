#include "solver/src/engine/magic_sets.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "solver/src/engine/lookups.hpp"
#include "solver/src/engine/sideways.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

bool same_atom(const datalog::Atom& left, const datalog::Atom& right) {
  return left.relation == right.relation && left.arguments == right.arguments;
}

/// A rule of one version, part of the way through its body.
struct Prefix {
  RelationId head{};
  SourceRule source{};
  /// The atom that says that the head is asked for.
  std::optional<datalog::Atom> guard{};
  /// The guard with the positive atoms so far, and with those of them that restrict.
  std::vector<datalog::Atom> all{};
  std::vector<datalog::Atom> restricting{};
  bool has_selective = false;
  /// How often each variable occurs in the atoms still to come.
  std::map<Term, std::size_t> uses_left{};
};

class MagicSets {
 public:
  MagicSets(Analysis& analysis, const Selectivity& selectivity, Wholes& wholes)
      : store_(analysis.store), analysis_(analysis), selectivity_(selectivity), wholes_(wholes) {}

  void add_roots(std::span<const Root> roots) {
    for (const Root& root : roots) {
      const Demand whole{Adornment(store_.children(root.atom).size())};
      plan.roots.push_back(relation_for({store_.predicate(root.atom), whole, root.carried}));
    }
    for (std::uint32_t next = 0; next < plan.relations.size(); ++next) {
      // A copy, since the list grows.
      if (const std::optional<Version> version = plan.relations[next].version) {
        for (const std::size_t rule : analysis_.dependencies.rules_of(version->predicate)) {
          analysis_.limits.check_time(planning_work);
          add_rule(rule, *version, RelationId{next});
          analysis_.limits.check_size(relations_.size(), planning_work);
        }
      }
    }
  }

  Plan plan;
  /// The passes whose results the plan uses.
  std::set<Pass> used;

 private:
  void add_rule(std::size_t index, const Version& version, RelationId relation) {
    const Rule& rule = analysis_.flat.rules[index];
    const BodyOrder order = order_body(analysis_, selectivity_, rule, version.demand);
    Prefix prefix = start_prefix(index, relation, order);
    datalog::Clause clause{.head = atom_over(relation, rule.head)};
    // A version holds only rows that were asked for, so reading it can stand for the guard.
    bool needs_guard = prefix.guard.has_value();
    for (const Subgoal& subgoal : order.positive) {
      const datalog::Atom atom = call(version, subgoal, false, prefix);
      clause.positive.push_back(atom);
      prefix.all.push_back(atom);
      if (subgoal.restricts) {
        prefix.restricting.push_back(atom);
      }
      prefix.has_selective = prefix.has_selective || subgoal.is_selective;
      needs_guard = needs_guard && !is_guard(prefix, asked_of(atom));
    }
    for (const Term variable : order.enumerated) {
      clause.positive.push_back({universe(), {variable}});
      prefix.all.push_back(clause.positive.back());
    }
    for (const Subgoal& subgoal : order.negative) {
      clause.negative.push_back(call(version, subgoal, true, prefix));
    }
    for (const Term literal : store_.conjuncts(rule.body.test)) {
      if (is_comparison(store_, literal)) {
        const auto sides = store_.children(store_.children(literal)[0]);
        clause.different.emplace_back(sides[0], sides[1]);
      }
    }
    if (needs_guard && prefix.guard) {
      clause.positive.push_back(*prefix.guard);
    }
    plan.add_clause(std::move(clause), {prefix.source, &rule});
  }

  Prefix start_prefix(std::size_t rule, RelationId head, const BodyOrder& order) {
    Prefix prefix{.head = head,
                  .source = analysis_.flat.sources[rule],
                  .guard = asked_of(atom_over(head, analysis_.flat.rules[rule].head))};
    if (prefix.guard) {
      prefix.all = prefix.restricting = {*prefix.guard};
    }
    for (const auto* const subgoals : {&order.positive, &order.negative}) {
      for (const Subgoal& subgoal : *subgoals) {
        for (const Term variable : store_.free_variables(subgoal.atom)) {
          ++prefix.uses_left[variable];
        }
      }
    }
    return prefix;
  }

  /// The atom that reads the subgoal. Adds the magic clause that says what the rule wants of it.
  datalog::Atom call(const Version& caller, const Subgoal& subgoal, bool negated, Prefix& prefix) {
    const bool is_call = analysis_.dependencies.is_intensional(store_.predicate(subgoal.atom));
    datalog::Atom atom = atom_over(is_call ? relation_for(callee(caller, subgoal, negated))
                                           : facts_for(subgoal, prefix.source),
                                   subgoal.atom);
    if (const auto asked = asked_of(atom); asked && !is_guard(prefix, asked)) {
      analysis_.limits.check_time(planning_work);
      std::vector<datalog::Atom>& body = subgoal.needs_all ? prefix.all : prefix.restricting;
      shorten(body, prefix);
      plan.add_clause({.head = *asked, .positive = body}, {prefix.source});
      if (!subgoal.needs_all) {
        used.insert(
            {Pass::MagicSets, prefix.has_selective ? Pass::FindSelective : Pass::MagicSets});
      }
    }
    for (const Term variable : store_.free_variables(subgoal.atom)) {
      --prefix.uses_left[variable];
    }
    return atom;
  }

  /// Replaces a long body by a supplementary relation, or each call would repeat it. That is done
  /// only where one variable is still needed: several could have the product of their values.
  void shorten(std::vector<datalog::Atom>& body, Prefix& prefix) {
    if (body.size() <= tuning::longest_magic_body) {
      return;
    }
    std::set<Term> needed;
    for (const datalog::Atom& atom : body) {
      std::ranges::copy_if(atom.arguments, std::inserter(needed, needed.end()),
                           [&](Term argument) { return prefix.uses_left[argument] > 0; });
    }
    if (needed.size() <= 1) {
      const datalog::Atom head{plan.add_helper(prefix.head, "sup", "the calls of", needed.size()),
                               {needed.begin(), needed.end()}};
      plan.add_clause({.head = head, .positive = std::exchange(body, {head})}, {prefix.source});
    }
  }

  Version callee(const Version& caller, const Subgoal& subgoal, bool negated) {
    const Symbol predicate = store_.predicate(subgoal.atom);
    const bool is_tested = negated || analysis_.flat.test_predicates.contains(caller.predicate);
    Version version{predicate, subgoal.demand,
                    is_tested ? analysis_.clashes.to_decide({&predicate, 1})
                              : analysis_.clashes.share_of(predicate, caller.carried)};
    if (wholes_.contains({predicate, version.carried}) ||
        wholes_.contains({predicate, std::nullopt}) || has_too_many_versions(version)) {
      version.demand = {Adornment(subgoal.demand.bound.size())};
    } else if (const auto reversed = reversal_for(version)) {
      version.predicate = *reversed;
      used.insert(Pass::ReverseRecursion);
    }
    return version;
  }

  bool has_too_many_versions(const Version& version) {
    return version_count_[version.predicate] >= tuning::most_versions &&
           !relations_.contains(version) &&
           analysis_.safety.is_safe({version.predicate, Adornment(version.demand.bound.size())});
  }

  /// A reversed recursion walks from each start apart, so it pays only if the starts are few.
  std::optional<Symbol> reversal_for(const Version& version) {
    const auto reversal = analysis_.flat.reversals.find(version.predicate);
    if (!version.demand.few || reversal == analysis_.flat.reversals.end() ||
        reversal->second.start != version.demand.bound ||
        !analysis_.safety.is_safe({reversal->second.predicate, version.demand.bound})) {
      return std::nullopt;
    }
    return reversal->second.predicate;
  }

  RelationId relation_for(const Version& version) {
    if (const auto known = relations_.find(version); known != relations_.end()) {
      return known->second;
    }
    const Adornment& bound = version.demand.bound;
    const RelationId relation = plan.add_relation(
        label_of(version), {.name = name_in_messages(version.predicate), .arity = bound.size()});
    plan.relations.back().version = version;
    if (any_bound(bound)) {
      const RelationId magic =
          plan.add_helper(relation, "magic", "the demand on",
                          static_cast<std::size_t>(std::ranges::count(bound, true)));
      plan.relations[index_of(relation)].magic = magic;
    } else if (analysis_.safety.is_safe({version.predicate, bound})) {
      // An unsafe whole lists the universe, which no other call should be made to wait for.
      wholes_.emplace(version.predicate, version.carried);
    }
    ++version_count_[version.predicate];
    return relations_[version] = relation;
  }

  [[nodiscard]] std::string label_of(const Version& version) const {
    std::string label(store_.text(version.predicate));
    if (any_bound(version.demand.bound)) {
      label += '_';
      for (const bool is_bound : version.demand.bound) {
        label += is_bound ? 'b' : 'f';
      }
    }
    return label;
  }

  /// A message names what the user wrote.
  [[nodiscard]] std::string name_in_messages(Symbol predicate) const {
    if (selectivity_.tables.contains(predicate)) {
      return std::string(store_.text(predicate));
    }
    const auto rules = analysis_.dependencies.rules_of(predicate);
    const SourceRule source = rules.empty() ? std::nullopt : analysis_.flat.sources[rules.back()];
    return std::string(
        source ? store_.text(store_.predicate(analysis_.flat.source->rules[*source].head))
               : "the goal");
  }

  /// The version of a table that is looked up, or else all the facts.
  RelationId facts_for(const Subgoal& subgoal, SourceRule source) {
    const Symbol predicate = store_.predicate(subgoal.atom);
    const auto table = selectivity_.tables.find(predicate);
    if (table == selectivity_.tables.end()) {
      return extensional(subgoal.atom);
    }
    const Adornment key = key_for(table->second, subgoal.demand.bound);
    if (!any_bound(key)) {
      plan.scans[predicate].insert(subgoal.demand.bound);
      wholes_.emplace(predicate, std::nullopt);
    }
    if (wholes_.contains({predicate, std::nullopt})) {
      return extensional(subgoal.atom);
    }
    const Version version{predicate, {key}};
    const bool is_new = !relations_.contains(version);
    const RelationId relation = relation_for(version);
    if (is_new) {
      const datalog::Atom head{relation, FreshNames(analysis_.flat.names).variables(key.size())};
      plan.lookups.push_back(plan.clauses.size());
      plan.add_clause({.head = head, .positive = {asked_of(head).value()}}, {source});
    }
    return relation;
  }

  RelationId extensional(Term atom) {
    const auto [entry, is_new] = plan.extensional.try_emplace(store_.predicate(atom));
    if (is_new) {
      const std::string name(store_.text(entry->first));
      entry->second = plan.add_relation(name, {name, store_.children(atom).size()});
    }
    return entry->second;
  }

  RelationId universe() {
    if (!plan.universe) {
      plan.universe = plan.add_relation("universe", {"the universe", 1});
    }
    return *plan.universe;
  }

  [[nodiscard]] datalog::Atom atom_over(RelationId relation, Term atom) const {
    const auto arguments = store_.children(atom);
    return {relation, {arguments.begin(), arguments.end()}};
  }

  /// The magic atom that asks for `atom`. None if its relation is whole.
  [[nodiscard]] std::optional<datalog::Atom> asked_of(const datalog::Atom& atom) const {
    const Plan::RelationInfo& info = plan.relations[index_of(atom.relation)];
    if (!info.magic || !info.version) {
      return std::nullopt;
    }
    return datalog::Atom{*info.magic, bound_arguments(atom.arguments, info.version->demand.bound)};
  }

  static bool is_guard(const Prefix& prefix, const std::optional<datalog::Atom>& asked) {
    return prefix.guard && asked && same_atom(*prefix.guard, *asked);
  }

  const Store& store_;
  Analysis& analysis_;
  const Selectivity& selectivity_;
  Wholes& wholes_;
  std::map<Version, RelationId> relations_;
  std::map<Symbol, std::size_t> version_count_;
};

}  // namespace

Plan magic_sets(Analysis& analysis, const Selectivity& selectivity, std::span<const Root> roots,
                Wholes wholes) {
  std::optional<MagicSets> rewriting(std::in_place, analysis, selectivity, wholes);
  rewriting->add_roots(roots);
  // A call with demand may have been met before the call that wants the whole.
  if (std::ranges::any_of(rewriting->plan.relations,
                          [](const Plan::RelationInfo& info) { return info.magic.has_value(); })) {
    rewriting.emplace(analysis, selectivity, wholes).add_roots(roots);
  }
  for (const Pass pass : rewriting->used) {
    analysis.passes.fire(pass);
  }
  analysis.passes.show(Pass::MagicSets, [&] { return to_string(analysis.store, rewriting->plan); });
  return std::move(rewriting->plan);
}

}  // namespace udl::engine
