// Evaluates the components that the wanted relations depend on, from the bottom up, and frees each
// relation after its last reader.
#include "solver/src/engine/datalog/datalog.hpp"

#include <algorithm>
#include <deque>
#include <stdexcept>

#include "solver/src/analysis/components.hpp"
#include "solver/src/engine/datalog/continuation.hpp"
#include "solver/src/engine/datalog/optimisations.hpp"
#include "solver/src/engine/datalog/recursion.hpp"
#include "solver/src/engine/datalog/runner.hpp"
#include "solver/src/engine/datalog/set_columns.hpp"
#include "solver/src/engine/datalog/split_body.hpp"
#include "solver/src/engine/datalog/turn_closure.hpp"

namespace udl::datalog {
namespace {

/// A plan's clauses as rules, with the relations that stand for their subqueries.
struct RuleSet {
  RuleSet(const Plan& plan, Optimisations& optimisations) {
    for (const Relation& relation : plan.relations) {
      if (relation.facts != nullptr && !relation.facts->empty() &&
          relation.facts->arity() != relation.arity) {
        throw std::invalid_argument("a relation of a plan has facts of another arity");
      }
      declared.push_back(&relation);
    }
    rules.reserve(plan.clauses.size());
    for (std::size_t clause = 0; clause < plan.clauses.size(); ++clause) {
      Rule rule = numbered(plan, clause);
      if (optimisations.is_on(Optimisation::SplitBodies)) {
        split(rule, optimisations);
      }
      rules.push_back(std::move(rule));
    }
    rules_for.resize(declared.size());
    reads.resize(declared.size());
    for (const Rule& rule : rules) {
      rules_for[rule.head.relation].push_back(&rule);
      for (const auto* literals : {&rule.positive, &rule.negative}) {
        for (const Literal& literal : *literals) {
          reads[rule.head.relation].push_back(literal.relation);
        }
      }
    }
  }

  void split(Rule& rule, Optimisations& optimisations) {
    for (Rule& subquery : split_body(rule, declared.size())) {
      optimisations.record(Optimisation::SplitBodies, true,
                           [&] { return optimisations.text_of(subquery); });
      optimisations.record(Optimisation::SplitBodies, false,
                           [&] { return optimisations.text_of(rule); });
      subqueries.push_back({declared[rule.head.relation]->name, subquery.head.arguments.size()});
      declared.push_back(&subqueries.back());
      rules.push_back(std::move(subquery));
    }
  }

  std::deque<Relation> subqueries;
  std::vector<const Relation*> declared;
  std::vector<Rule> rules;
  std::vector<std::vector<const Rule*>> rules_for;
  Graph reads;
};

class Evaluation {
 public:
  Evaluation(const Plan& plan, const Limits& limits, std::size_t threads)
      : plan_(plan),
        result_{.costs = std::vector<ClauseCost>(plan.clauses.size())},
        optimisations_(plan, result_),
        rules_(plan, optimisations_),
        components_(strongly_connected_components(rules_.reads)),
        pipeline_(limits, plan.max_steps, threads),
        runner_(relations_, pipeline_, optimisations_, result_.costs),
        continuation_(relations_, rules_.rules_for, plan.now) {
    relations_.reserve(rules_.declared.size());
    for (const Relation* declared : rules_.declared) {
      relations_.emplace_back(*declared, pipeline_);
    }
    result_.rows.reserve(plan.relations.size());
    for (const Relation& relation : plan.relations) {
      result_.rows.emplace_back(relation.arity);
    }
  }

  Result run() {
    pipeline_.check();
    const std::vector<std::vector<std::size_t>> done_after = last_reads();
    for (std::size_t component = 0; component < done_after.size(); ++component) {
      if (is_needed_[component]) {
        std::vector<std::size_t>& members = components_.members[component];
        std::sort(members.begin(), members.end());
        if (continuation_.start(members)) {
          derive(members);
        }
        continuation_.finish(members);
        release(done_after[component]);
      }
    }
    result_.steps = plan_.max_steps - pipeline_.steps_left();
    return std::move(result_);
  }

 private:
  /// For each component, the relations that no later one needs. Fills `is_needed_` on the way.
  std::vector<std::vector<std::size_t>> last_reads() {
    std::vector<std::vector<std::size_t>> done_after(components_.members.size());
    std::vector<bool> is_read(relations_.size());
    is_needed_.resize(done_after.size());
    for (std::size_t component = done_after.size(); component-- > 0;) {
      const auto read = [&](std::size_t relation) {
        is_needed_[components_.component_of[relation]] = true;
        if (!is_read[relation]) {
          is_read[relation] = true;
          done_after[component].push_back(relation);
        }
      };
      const std::vector<std::size_t>& members = components_.members[component];
      for (const std::size_t member : members) {
        if (rules_.declared[member]->wanted) {
          read(member);
        }
      }
      for (const std::size_t member : members) {
        if (is_needed_[component]) {
          std::for_each(rules_.reads[member].begin(), rules_.reads[member].end(), read);
        }
      }
    }
    return done_after;
  }

  std::size_t set_column(std::size_t relation) {
    const std::size_t arity = relations_[relation].arity();
    if (arity < 2 || !optimisations_.is_on(Optimisation::ChooseSetColumns)) {
      return arity - 1;
    }
    const std::size_t column = choose_set_column(relation, rules_.rules_for[relation], relations_,
                                                 components_.component_of);
    optimisations_.record(Optimisation::ChooseSetColumns, column != arity - 1, [&] {
      return optimisations_.name_of(relation) + ": column " + std::to_string(column + 1);
    });
    return column;
  }

  void derive(std::span<const std::size_t> members) {
    const std::size_t first = members[0];
    const std::vector<std::size_t>& reads = rules_.reads[first];
    if (members.size() > 1 || std::find(reads.begin(), reads.end(), first) != reads.end() ||
        continuation_.continues(first)) {
      derive_recursively(members);
      return;
    }
    if (!rules_.rules_for[first].empty()) {
      relations_[first].primary(set_column(first));
    }
    for (const Rule* rule : rules_.rules_for[first]) {
      Variant variant{rule};
      runner_.run(variant, {});
    }
  }

  void turn_if_closure(std::size_t relation) {
    std::vector<const Rule*>& rules = rules_.rules_for[relation];
    for (std::size_t at = 0; rules.size() == 2 && at < 2; ++at) {
      if (auto turned = turned_closure(*rules[1 - at], *rules[at], relations_)) {
        optimisations_.record(Optimisation::TurnClosures, true, [&] {
          return optimisations_.text_of(*rules[at]) + " => " + optimisations_.text_of(*turned);
        });
        rules[at] = &turned_rules_.emplace_back(std::move(*turned));
      }
    }
  }

  void derive_recursively(std::span<const std::size_t> members) {
    if (members.size() == 1 && optimisations_.is_on(Optimisation::TurnClosures)) {
      turn_if_closure(members[0]);
    }
    for (const std::size_t member : members) {
      if (continuation_.continues(member)) {
        relations_[member].continue_growing(continuation_.last_change());
        ++result_.continued;
      } else {
        relations_[member].start_growing(set_column(member));
      }
    }
    Recursion recursion(members, relations_, runner_);
    for (const std::size_t member : members) {
      for (const Rule* rule : rules_.rules_for[member]) {
        continuation_.add(*rule, recursion);
      }
    }
    recursion.saturate();
    for (const std::size_t member : members) {
      relations_[member].stop_growing();
    }
  }

  /// The others go first, which makes room for the rows of the wanted ones.
  void release(std::span<const std::size_t> relations) {
    for (const std::size_t relation : relations) {
      if (!rules_.declared[relation]->wanted) {
        relations_[relation].release();
        keep_if_room(relation);
      }
    }
    for (const std::size_t relation : relations) {
      if (rules_.declared[relation]->wanted) {
        result_.rows[relation] = relations_[relation].release();
        keep_if_room(relation);
      }
    }
  }

  void keep_if_room(std::size_t relation) {
    Contents* const kept = rules_.declared[relation]->kept;
    if (kept == nullptr || rules_.rules_for[relation].empty()) {
      return;
    }
    if (const std::size_t bytes = kept->bytes(); bytes <= plan_.bytes_to_keep - bytes_kept_) {
      bytes_kept_ += bytes;
    } else {
      kept->clear(plan_.now);
    }
  }

  const Plan& plan_;
  Result result_;
  Optimisations optimisations_;
  RuleSet rules_;
  std::deque<Rule> turned_rules_;
  Components components_;
  std::vector<bool> is_needed_;
  Pipeline pipeline_;
  std::vector<StoredRelation> relations_;
  Runner runner_;
  Continuation continuation_;
  std::size_t bytes_kept_ = 0;
};

}  // namespace

Result evaluate(const Plan& plan, const Limits& limits, std::size_t threads) {
  return Evaluation(plan, limits, threads).run();
}

}  // namespace udl::datalog
