#include "solver/src/engine/execution.hpp"

#include <algorithm>
#include <set>

#include "solver/src/engine/kept.hpp"
#include "solver/src/engine/lookups.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

bool keeps_relations(const FlatProgram& flat) {
  return flat.kept != nullptr && flat.kept->budget() > 0;
}

/// Lends kept relations to a plan, and takes them back however its evaluation ends.
class Loan {
 public:
  Loan(const FlatProgram& flat, Plan& plan) : flat_(flat), plan_(plan) {
    read_.reserve(plan.extensional.size());
    derived_.reserve(plan.wholes.size());
  }
  Loan(const Loan&) = delete;
  Loan& operator=(const Loan&) = delete;
  ~Loan() {
    for (const Symbol predicate : derived_) {
      flat_.kept->finish(predicate);
    }
    for (const Symbol predicate : read_) {
      flat_.kept->measure(predicate);
    }
  }

  void lend() {
    Kept& kept = *flat_.kept;
    for (const auto& [predicate, id] : plan_.extensional) {
      datalog::Relation& relation = plan_.core.relations[index_of(id)];
      if (const auto supply = flat_.supply_of(predicate); supply && supply != Supply::Rules) {
        relation.kept = &kept.to_read(predicate, relation.arity);
        relation.history = relation.kept->history;
        read_.push_back(predicate);
      }
    }
    for (const auto& [predicate, id, has_updates] : plan_.wholes) {
      datalog::Relation& relation = plan_.core.relations[index_of(id)];
      relation.kept = kept.to_derive(predicate, has_updates);
      if (relation.kept != nullptr) {
        derived_.push_back(predicate);
      }
    }
    for (const std::size_t clause : plan_.lookups) {
      const RelationId id = plan_.core.clauses[clause].head.relation;
      plan_.core.relations[index_of(id)].history = kept.history_of(plan_.version_of(id)->predicate);
    }
    plan_.core.now = kept.now();
    plan_.core.bytes_to_keep = kept.budget();
  }

 private:
  const FlatProgram& flat_;
  Plan& plan_;
  std::vector<Symbol> read_;
  std::vector<Symbol> derived_;
};

void note_demands(Kept& kept, const Plan& plan, const datalog::Result& result) {
  std::size_t rows = 0;
  for (const datalog::ClauseCost& cost : result.costs) {
    rows += cost.rows;
  }
  for (const auto& [predicate, clauses] : plan.demanded) {
    DemandCost& demand = kept.demand_on(predicate);
    demand.rows += rows;
    demand.steps += result.steps;
    for (const std::size_t clause : clauses) {
      demand.own_rows += result.costs[clause].rows;
    }
  }
  for (const Plan::Whole& whole : plan.wholes) {
    kept.demand_on(whole.predicate) = {};
  }
}

/// The next goal could not do without a table's rows unless they have a primary index.
void keep_tables(const FlatProgram& flat, const Plan& plan) {
  for (const auto& [predicate, id] : plan.extensional) {
    if (flat.supply_of(predicate) == Supply::Facts && flat.facts->is_in_table(predicate)) {
      flat.kept->indexed(predicate, plan.core.relations[index_of(id)].arity, *flat.facts);
    }
  }
}

}  // namespace

void find_what_to_keep(Analysis& analysis, Plan& plan) {
  const FlatProgram& flat = analysis.flat;
  if (!keeps_relations(flat)) {
    return;
  }
  // Those that are whole already, or whose rows carry update sets.
  std::set<Symbol> passed_over;
  for (std::uint32_t relation = 0; relation < plan.relations.size(); ++relation) {
    const Version* const version = plan.version_of(RelationId{relation});
    if (version == nullptr || flat.supply_of(version->predicate) != Supply::Rules) {
      continue;
    }
    if (version->carried.any()) {
      passed_over.insert(version->predicate);
    } else if (!any_bound(version->demand.bound)) {
      passed_over.insert(version->predicate);
      plan.wholes.push_back({version->predicate, RelationId{relation},
                             analysis.clashes.has_updates(version->predicate)});
    }
  }
  for (std::size_t clause = 0; clause < plan.clauses.size(); ++clause) {
    if (const SourceRule source = plan.clauses[clause].source) {
      const Term head = flat.source->rules[*source].head;
      const Symbol predicate = analysis.store.predicate(head);
      if (!passed_over.contains(predicate) &&
          analysis.safety.is_safe({predicate, Adornment(analysis.store.children(head).size())})) {
        plan.demanded[predicate].push_back(clause);
      }
    }
  }
}

std::size_t rows_given(const FlatProgram& flat, const Plan& plan) {
  std::size_t rows = plan.universe ? flat.source->universe.constants().size() : 0;
  for (const auto& [predicate, relation] : plan.extensional) {
    rows += flat.size_of(predicate);
  }
  for (const std::size_t clause : plan.lookups) {
    rows += flat.size_of(plan.version_of(plan.core.clauses[clause].head.relation)->predicate);
  }
  return rows;
}

datalog::Result execute(const FlatProgram& flat, Plan& plan, const Limits& limits,
                        std::size_t threads) {
  Loan loan(flat, plan);
  if (keeps_relations(flat)) {
    loan.lend();
  }
  for (const auto& [predicate, id] : plan.extensional) {
    datalog::Relation& relation = plan.core.relations[index_of(id)];
    const bool is_indexed = relation.kept != nullptr && relation.kept->primary != nullptr;
    relation.facts = is_indexed ? nullptr : flat.facts_of(predicate);
  }
  if (flat.facts != nullptr) {
    supply_lookups(*flat.facts, plan);
  }
  Rows universe;
  if (plan.universe) {
    const auto constants = flat.source->universe.constants();
    universe = Rows(1, {constants.begin(), constants.end()});
    plan.core.relations[index_of(*plan.universe)].facts = &universe;
  }
  datalog::Result result = datalog::evaluate(plan.core, limits, threads);
  if (keeps_relations(flat)) {
    flat.kept->reuse().continued += result.continued;
    note_demands(*flat.kept, plan, result);
    keep_tables(flat, plan);
  }
  return result;
}

std::vector<Symbol> worth_keeping(const FlatProgram& flat, const Plan& plan) {
  std::vector<Symbol> predicates;
  const std::size_t least =
      plan.demanded.empty() ? 0 : tuning::rows_before_fallback + rows_given(flat, plan);
  for (const auto& [predicate, clauses] : plan.demanded) {
    const DemandCost& demand = flat.kept->demand_on(predicate);
    if (demand.own_rows > std::max(least, demand.next_try)) {
      predicates.push_back(predicate);
    }
  }
  return predicates;
}

}  // namespace udl::engine
