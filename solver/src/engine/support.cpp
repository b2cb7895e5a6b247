#include "solver/src/engine/support.hpp"

#include <algorithm>
#include <string>
#include <utility>

namespace udl::engine {
namespace {

class SupportPlanner {
 public:
  SupportPlanner(const Store& store, const Analysis& analysis, const Adorned& adorned, Plan& plan)
      : store_(store), analysis_(analysis), adorned_(adorned), plan_(plan) {}

  Collectors run() && {
    for (pending_.push_back(root()); !pending_.empty();) {
      const std::size_t version = pending_.back();
      pending_.pop_back();
      const auto rules =
          std::ranges::equal_range(adorned_.rules, version, {}, &AdornedRule::version);
      for (auto rule = rules.begin(); rule != rules.end(); ++rule) {
        add_rule(*rule,
                 plan_.clause_of_rule[static_cast<std::size_t>(rule - adorned_.rules.begin())]);
      }
    }
    return std::move(collectors_);
  }

 private:
  /// All its rows are supporting, so it needs no relation to say so.
  [[nodiscard]] std::size_t root() const { return adorned_.roots.front(); }

  void add_rule(const AdornedRule& adorned, std::size_t clause) {
    const Body& body = analysis_.flat.rules[adorned.rule].body;
    datalog::Clause instance = plan_.core.clauses[clause];
    if (adorned.version != root()) {
      instance.positive.push_back({supporting(adorned.version), instance.head.arguments});
    }
    const auto add_with_head = [&](datalog::RelationId relation, std::span<const Term> arguments) {
      instance.head = {relation, {arguments.begin(), arguments.end()}};
      plan_.add_clause(instance, analysis_.flat.sources[adorned.rule]);
    };
    for (const Term update : body.updates) {
      add_with_head(collector(update), store_.children(update));
    }
    for (std::size_t at = 0; at < body.atoms.size(); ++at) {
      const auto read = adorned.reads[at];
      if (read && *read != root() &&
          !analysis_.reach.updated_by(adorned_.versions[*read].predicate).empty()) {
        add_with_head(supporting(*read), instance.positive[at].arguments);
      }
    }
  }

  datalog::RelationId supporting(std::size_t version) {
    const auto [entry, is_new] = supporting_.try_emplace(version);
    if (is_new) {
      const datalog::Relation& answers = plan_.core.relations[version];
      entry->second =
          plan_.add_relation({.name = "the updates of " + answers.name, .arity = answers.arity});
      pending_.push_back(version);
    }
    return entry->second;
  }

  datalog::RelationId collector(Term update) {
    auto& side =
        store_.kind(update) == Kind::Insert ? collectors_.insertions : collectors_.deletions;
    const auto [entry, is_new] = side.try_emplace(store_.predicate(update));
    if (is_new) {
      entry->second =
          plan_.add_relation({.name = "the updates to " + std::string(store_.text(entry->first)),
                              .arity = store_.children(update).size(),
                              .wanted = true});
    }
    return entry->second;
  }

  const Store& store_;
  const Analysis& analysis_;
  const Adorned& adorned_;
  Plan& plan_;
  std::map<std::size_t, datalog::RelationId> supporting_;
  std::vector<std::size_t> pending_;
  Collectors collectors_;
};

}  // namespace

Collectors collect_updates(const Store& store, const Analysis& analysis, const Adorned& adorned,
                           Plan& plan) {
  return SupportPlanner(store, analysis, adorned, plan).run();
}

}  // namespace udl::engine
