#include "solver/src/fixpoint/closure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <map>
#include <utility>

#include "solver/src/fixpoint/consequences.hpp"
#include "solver/src/fixpoint/growth.hpp"

namespace udl::fixpoint {
namespace {

class Closure {
 public:
  Closure(Store& store, const Context& context, Interpretation& interpretation,
          const OnUnbounded& on_unbounded)
      : store_(store),
        context_(context),
        interpretation_(interpretation),
        on_unbounded_(on_unbounded),
        growth_(context) {}

  void run(std::span<const Rule* const> rules) {
    for (const Rule* rule : rules) {
      readers_.try_emplace(store_.predicate(rule->head));
    }
    for (const Rule* rule : rules) {
      start(*rule);
    }
    while (!agenda_.empty()) {
      RecursiveRule& rule = *agenda_.front();
      agenda_.pop_front();
      rule.is_on_agenda = false;
      apply_to_new_atoms(rule);
    }
    for (const auto& [predicate, relation] : derived_) {
      relation->drop_redundant(context_);
    }
  }

 private:
  struct RecursiveRule {
    RecursiveRule(Store& store, const Context& context, Interpretation& interpretation,
                  const Rule& rule)
        : consequences(store, context, interpretation, rule), read(consequences.everything()) {}

    Consequences consequences;
    /// For each atom of the body, what the rule has been applied to.
    std::vector<Range> read;
    bool is_on_agenda = true;
  };

  void start(const Rule& rule) {
    const auto& atoms = rule.body.atoms;
    const auto is_recursive = [&](Term atom) { return readers_.contains(store_.predicate(atom)); };
    if (std::none_of(atoms.begin(), atoms.end(), is_recursive)) {
      Consequences once(store_, context_, interpretation_, rule);
      add(rule, once.from(once.everything()), false);
      return;
    }
    RecursiveRule& recursive = recursive_.emplace_back(store_, context_, interpretation_, rule);
    for (std::size_t i = 0; i < atoms.size(); ++i) {
      if (is_recursive(atoms[i])) {
        recursive.read[i] = {0, 0, true};
        readers_[store_.predicate(atoms[i])].push_back(&recursive);
      }
    }
    agenda_.push_back(&recursive);
  }

  /// For each atom in turn: its new atoms, with only old ones before it and all after it.
  void apply_to_new_atoms(RecursiveRule& rule) {
    std::vector<Range> ranges = rule.consequences.everything();
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      ranges[i].is_recursive = rule.read[i].is_recursive;
    }
    const std::vector<Range> old = std::exchange(rule.read, ranges);
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      if (old[i].end < ranges[i].end) {
        ranges[i].begin = old[i].end;
        add(rule.consequences.rule(), rule.consequences.from(ranges, i), true);
        ranges[i] = old[i];
      }
    }
  }

  void add(const Rule& rule, ConstrainedAtoms heads, bool by_recursion) {
    const Symbol predicate = store_.predicate(rule.head);
    Relation& relation = interpretation_.atoms(predicate, store_.children(rule.head).size());
    const std::size_t before = relation.atoms().size();
    for (ConstrainedAtom& head : heads) {
      growth_.add(relation, std::move(head), by_recursion);
    }
    if (relation.atoms().size() == before) {
      return;
    }
    derived_.try_emplace(predicate, &relation);
    for (RecursiveRule* reader : readers_[predicate]) {
      if (!std::exchange(reader->is_on_agenda, true)) {
        agenda_.push_back(reader);
      }
    }
    if (relation.unbounded() != nullptr && relation.atoms().size() > 2 * told_at_[predicate]) {
      told_at_[predicate] = relation.atoms().size();
      on_unbounded_(relation);
    }
    if (by_recursion && context_.limits().progress) {
      context_.limits().progress(
          fmt::format("fixpoint: {} atoms of {}", relation.atoms().size(), store_.text(predicate)));
    }
  }

  Store& store_;
  const Context& context_;
  Interpretation& interpretation_;
  const OnUnbounded& on_unbounded_;
  /// The size that each relation had when it was last told.
  std::map<Symbol, std::size_t> told_at_;
  Growth growth_;
  std::deque<RecursiveRule> recursive_;
  /// For each predicate of the stratum, the rules that have it in their bodies.
  std::map<Symbol, std::vector<RecursiveRule*>> readers_;
  std::deque<RecursiveRule*> agenda_;
  std::map<Symbol, Relation*> derived_;
};

}  // namespace

void close_under(Store& store, const Context& context, Interpretation& interpretation,
                 std::span<const Rule* const> rules, const OnUnbounded& on_unbounded) {
  Closure(store, context, interpretation, on_unbounded).run(rules);
}

}  // namespace udl::fixpoint
