#include "solver/src/engine/collect_updates.hpp"

#include <map>
#include <string>
#include <vector>

namespace udl::engine {
namespace {

class Collector {
 public:
  Collector(const Analysis& analysis, Plan& plan)
      : store_(analysis.store), analysis_(analysis), plan_(plan), root_(plan.roots.front()) {}

  void run() {
    std::vector<std::vector<std::size_t>> clauses_of(plan_.relations.size());
    for (std::size_t clause = 0; clause < plan_.clauses.size(); ++clause) {
      clauses_of[index_of(plan_.core.clauses[clause].head.relation)].push_back(clause);
    }
    for (pending_.push_back(root_); !pending_.empty();) {
      const RelationId relation = pending_.back();
      pending_.pop_back();
      for (const std::size_t clause : clauses_of[index_of(relation)]) {
        add_instances_of(plan_.core.clauses[clause], plan_.clauses[clause]);
      }
    }
    if (plan_.carries_updates(root_)) {
      drop_update_sets();
    }
  }

 private:
  void add_instances_of(datalog::Clause instance, Plan::ClauseInfo info) {
    const std::size_t atoms = instance.positive.size();
    // All the root's rows are supporting, so it needs no relation to say so.
    if (instance.head.relation != root_) {
      instance.positive.push_back({supporting(instance.head.relation), instance.head.arguments});
    }
    const auto add_with_head = [&](RelationId relation, std::span<const Term> arguments) {
      analysis_.limits.check_time(planning_work);
      instance.head = {relation, {arguments.begin(), arguments.end()}};
      plan_.add_clause(instance, {info.source});
    };
    for (const Term update : info.rule->body.updates) {
      add_with_head(relation_of(update), store_.children(update));
    }
    for (const datalog::Atom& atom : std::span(instance.positive).first(atoms)) {
      const Version* const read = plan_.version_of(atom.relation);
      if (read != nullptr && atom.relation != root_ &&
          analysis_.clashes.has_updates(read->predicate)) {
        add_with_head(supporting(atom.relation), atom.arguments);
      }
    }
  }

  RelationId supporting(RelationId relation) {
    const auto [entry, is_new] = supporting_.try_emplace(relation);
    if (is_new) {
      entry->second = plan_.add_helper(relation, "supporting", "the updates of",
                                       plan_.core.relations[index_of(relation)].arity);
      pending_.push_back(relation);
    }
    return entry->second;
  }

  RelationId relation_of(Term update) {
    const bool inserts = store_.kind(update) == Kind::Insert;
    const auto [entry, is_new] =
        (inserts ? plan_.insertions : plan_.deletions).try_emplace(store_.predicate(update));
    if (is_new) {
      const std::string name(store_.text(entry->first));
      entry->second =
          plan_.add_relation((inserts ? "+" : "-") + name, {.name = "the updates to " + name,
                                                            .arity = store_.children(update).size(),
                                                            .wanted = true});
    }
    return entry->second;
  }

  void drop_update_sets() {
    const std::vector<Term> columns =
        FreshNames(analysis_.flat.names).variables(plan_.core.relations[index_of(root_)].arity);
    const RelationId values =
        plan_.add_helper(root_, "values", "the answers of", columns.size() - 1);
    plan_.add_clause(
        {.head = {values, {columns.begin(), columns.end() - 1}}, .positive = {{root_, columns}}},
        {});
    plan_.roots.front() = values;
  }

  const Store& store_;
  const Analysis& analysis_;
  Plan& plan_;
  RelationId root_;
  std::map<RelationId, RelationId> supporting_;
  std::vector<RelationId> pending_;
};

}  // namespace

bool collect_updates(const Analysis& analysis, Plan& plan) {
  if (!analysis.clashes.has_updates(plan.version_of(plan.roots.front())->predicate)) {
    return false;
  }
  Collector(analysis, plan).run();
  return true;
}

}  // namespace udl::engine
