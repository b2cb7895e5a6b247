// For each way of calling a predicate, the greatest set of arguments that its answers name.
#include "props/src/engines/lowering/unnamed.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <set>
#include <utility>

#include "udl/kernel/syntax.hpp"

namespace udl::engines {
namespace {

/// Variables whose values are named.
using Named = std::set<Term>;
/// For each argument, whether its value is named.
using Pattern = std::vector<bool>;
using Call = std::pair<const Relation*, Pattern>;

bool is_named(const Named& named, Term leaf) { return is_constant(leaf) || named.contains(leaf); }

class NamingAnalysis {
 public:
  NamingAnalysis(const Store& store, const Schema& schema, const Limits& limits)
      : store_(store), limits_(limits) {
    for (const Component& component : schema.components) {
      for (const Relation& relation : component.relations) {
        relations_.emplace(relation.predicate, &relation);
      }
    }
  }

  std::size_t stand_ins(const std::vector<Relation>& queries) {
    for (const Relation& query : queries) {
      result_of({&query, Pattern(query.arity)});
    }
    do {
      changed_ = false;
      // Calls are added as this goes. Callees come after callers, so go back up as well.
      std::size_t next = 0;
      while (next < calls_.size()) {
        refine(calls_[next++]);
      }
      while (next > 0) {
        refine(calls_[--next]);
      }
      survey(queries);
    } while (changed_);
    for (const Relation& query : queries) {
      require_named_answers({&query, Pattern(query.arity)});
    }
    if (open_update_.first != nullptr) {
      refuse_unbound(*open_update_.first, open_update_.second, "an update that is not ground");
    }
    return any_unnamed_ ? most_variables_ : 0;
  }

 private:
  const Pattern& result_of(const Call& call) {
    const auto [entry, added] = results_.try_emplace(call, call.second.size(), true);
    if (added) {
      calls_.push_back(call);
      changed_ = true;
    }
    return entry->second;
  }

  [[nodiscard]] Pattern pattern_of(Term atom, const Named& named) const {
    Pattern pattern;
    for (const Term argument : store_.children(atom)) {
      pattern.push_back(is_named(named, argument));
    }
    return pattern;
  }

  void name_arguments(Term atom, const Pattern& pattern, Named& named) const {
    for (std::size_t i = 0; i < pattern.size(); ++i) {
      if (pattern[i]) {
        named.insert(store_.children(atom)[i]);
      }
    }
  }

  /// No relation for an extensional atom.
  [[nodiscard]] Call call_of(Term atom, const Named& named) const {
    const auto found = relations_.find(store_.predicate(atom));
    return {found == relations_.end() ? nullptr : found->second, pattern_of(atom, named)};
  }

  void follow_joins(const Block& block, Named& named) {
    for (std::size_t before = named.size() + 1; before != named.size();) {
      before = named.size();
      for (const Term atom : block.atoms) {
        const Call call = call_of(atom, named);
        name_arguments(atom,
                       call.first != nullptr ? result_of(call) : Pattern(call.second.size(), true),
                       named);
      }
      for (const Term comparison : block.comparisons) {
        const auto [left, right, equal] = sides_of(store_, comparison);
        if (equal && (is_named(named, left) || is_named(named, right))) {
          named.insert({left, right});
        }
      }
    }
  }

  /// What is named wherever the block holds.
  Named named_in(const Block& block, Named named) {
    follow_joins(block, named);
    for (const Choice& choice : block.choices) {
      if (choice.negated) {
        continue;
      }
      std::vector<Term> common = choice.variables;
      for (const Block& alternative : choice.alternatives) {
        const Named inside = named_in(alternative, named);
        std::erase_if(common, [&](Term variable) { return !inside.contains(variable); });
      }
      named.insert(common.begin(), common.end());
      if (choice.alternatives.empty()) {
        named.insert(block.locals.begin(), block.locals.end());
      }
      follow_joins(block, named);
    }
    return named;
  }

  Named named_in(const Definition& definition, const Pattern& pattern) {
    limits_.check_time("the export");
    Named named;
    name_arguments(definition.rule.head, pattern, named);
    return named_in(definition.block, std::move(named));
  }

  void refine(const Call& call) {
    for (const Definition& definition : call.first->definitions) {
      const Pattern named = pattern_of(definition.rule.head, named_in(definition, call.second));
      Pattern& result = results_.at(call);
      for (std::size_t i = 0; i < named.size(); ++i) {
        if (result[i] && !named[i]) {
          result[i] = false;
          changed_ = true;
        }
      }
    }
  }

  /// Goes through the calls that the queries really make.
  void survey(const std::vector<Relation>& queries) {
    any_unnamed_ = false;
    open_update_ = {};
    std::deque<Call> pending;
    for (const Relation& query : queries) {
      pending.emplace_back(&query, Pattern(query.arity));
    }
    for (std::set<Call> seen; !pending.empty(); pending.pop_front()) {
      const Call& call = pending.front();
      if (call.first == nullptr || !seen.insert(call).second) {
        continue;
      }
      for (const Definition& definition : call.first->definitions) {
        const Named named = named_in(definition, call.second);
        most_variables_ = std::max(most_variables_, definition.variable_count);
        survey_updates(definition.rule, named);
        survey_block(definition.block, named, pending);
      }
    }
  }

  void survey_updates(const Rule& rule, const Named& named) {
    for (const Term update : rule.body.updates) {
      for (const Term argument : store_.children(update)) {
        if (!is_named(named, argument) && open_update_.first == nullptr) {
          open_update_ = {&rule, argument};
        }
      }
    }
  }

  void survey_block(const Block& block, const Named& named, std::deque<Call>& pending) {
    for (const Term local : block.locals) {
      any_unnamed_ = any_unnamed_ || !named.contains(local);
    }
    for (const Term atom : block.atoms) {
      pending.push_back(call_of(atom, named));
    }
    for (const Choice& choice : block.choices) {
      for (const Block& alternative : choice.alternatives) {
        survey_block(alternative, named_in(alternative, named), pending);
      }
    }
  }

  /// The first rule of the call that leaves a head variable unnamed, and that variable.
  std::pair<const Definition*, Term> open_head(const Call& call) {
    for (const Definition& definition : call.first->definitions) {
      const Named named = named_in(definition, call.second);
      for (const Term argument : store_.children(definition.rule.head)) {
        if (!is_named(named, argument)) {
          return {&definition, argument};
        }
      }
    }
    return {};
  }

  /// Follows an unnamed value down to the rule that it comes from, and refuses that rule.
  void require_named_answers(Call call) {
    auto culprit = open_head(call);
    for (std::set<Call> seen{call}; culprit.first != nullptr;) {
      const auto& atoms = culprit.first->block.atoms;
      const auto source = std::ranges::find_if(
          atoms, [&](Term atom) { return store_.occurs_free(culprit.second, atom); });
      if (source != atoms.end()) {
        call = call_of(*source, named_in(*culprit.first, call.second));
      }
      const auto deeper = seen.insert(call).second ? open_head(call) : decltype(culprit){};
      if (deeper.first == nullptr) {
        refuse_unbound(culprit.first->rule, culprit.second, "infinitely many answers");
      }
      culprit = deeper;
    }
  }

  [[noreturn]] void refuse_unbound(const Rule& rule, Term variable, std::string_view result) const {
    refuse(store_, rule,
           fmt::format("nothing binds {}, so the open universe may give {}; bind it in the rule or "
                       "the goal, or use --universe or --finite",
                       to_string(store_, variable), result));
  }

  const Store& store_;
  const Limits& limits_;
  std::map<Symbol, const Relation*> relations_;
  std::map<Call, Pattern> results_;
  std::deque<Call> calls_;
  bool changed_ = false;

  bool any_unnamed_ = false;
  std::size_t most_variables_ = 0;
  std::pair<const Rule*, Term> open_update_;
};

}  // namespace

std::size_t unnamed_constants_needed(const Store& store, const Schema& schema,
                                     const Limits& limits) {
  return NamingAnalysis(store, schema, limits).stand_ins(schema.queries);
}

}  // namespace udl::engines
