// Shares nothing with the code that explains: truth comes from the reference evaluator alone.
#include "tests/solver/explanation/judge.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/reference/ground_model.hpp"
#include "props/src/reference/levels.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::test {
namespace {

using namespace explanation;
using UpdateSet = std::set<Term>;
/// For each update set, the fewest rule instances in a derivation tree that has it.
using Sizes = std::map<UpdateSet, std::size_t>;

class Judge {
 public:
  Judge(Store& store, const Program& program, const Goal& goal, const Graph& found, Tally& tally)
      : store_(store), program_(program), goal_(goal), found_(found), tally_(tally) {}

  void run() {
    const props::Expected expected = reference(goal_);
    const bool is_conflict = found_.abort && found_.abort->reason == AbortReason::Conflict;
    ASSERT_EQ(is_conflict, expected.status == props::Status::Conflict);
    ASSERT_EQ(!found_.abort, expected.status == props::Status::Commit);
    ASSERT_EQ(found_.failed_goal.has_value(), expected.answers.empty() && !found_.abort);
    ASSERT_EQ(found_.failed_goal.has_value(), found_.derived.empty());
    ++tally_[found_.failed_goal ? "no answer" : props::to_string(expected.status)];
    for (const Inference& inference : found_.inferences) {
      check_inference(inference);
    }
    for (const DerivedAnswer& derivation : found_.derived) {
      check_derivation(derivation);
    }
    if (is_conflict) {
      ASSERT_EQ(found_.derived.size(), 2);
      EXPECT_EQ(text(found_.derived[0].culprit.value()), "+" + text(found_.abort->witness));
      EXPECT_EQ(text(found_.derived[1].culprit.value()), "-" + text(found_.abort->witness));
    } else if (found_.abort) {
      const auto arguments = store_.children(found_.derived.at(0).culprit.value());
      EXPECT_NE(std::ranges::find_first_of(arguments, found_.unnamed), arguments.end());
    }
    if (found_.failed_goal) {
      check_failed_rule(*found_.failed_goal, std::nullopt);
    }
    for (const Failure& failure : found_.failures) {
      check_failure(failure);
    }
  }

 private:
  [[nodiscard]] std::string text(Term term) const { return to_string(store_, term); }

  props::Expected reference(const Goal& goal) {
    return props::reference(store_, program_, goal, {.max_rows = 300'000});
  }

  /// For some values of its free variables.
  bool holds(Term formula) { return !reference({{.test = formula}}).answers.empty(); }

  [[nodiscard]] const Body& body_of(std::optional<std::size_t> rule) const {
    return rule ? program_.rules.at(*rule).body : goal_.body;
  }

  [[nodiscard]] bool is_fact(const Rule& rule) const {
    return rule.body == Body{} && is_ground(store_, rule.head);
  }

  bool is_fact(Term atom) {
    return std::ranges::count(facts_of(store_, program_.facts), atom) > 0 ||
           std::ranges::any_of(program_.rules, [&](const Rule& rule) {
             return is_fact(rule) && rule.head == atom;
           });
  }

  bool is_consistent(const UpdateSet& updates) {
    return props::is_consistent(store_, std::vector(updates.begin(), updates.end()));
  }

  void check_inference(const Inference& inference) {
    if (inference.atom && !inference.rule) {
      EXPECT_TRUE(is_fact(*inference.atom)) << text(*inference.atom);
      return;
    }
    const Body body = substitute(store_, body_of(inference.rule), inference.values);
    EXPECT_TRUE(free_variables(store_, parts_of(body)).empty());
    if (inference.rule) {
      EXPECT_EQ(substitute(store_, program_.rules[*inference.rule].head, inference.values),
                inference.atom);
    }
    ASSERT_EQ(inference.premises.size(), body.atoms.size());
    for (std::size_t at = 0; at < body.atoms.size(); ++at) {
      ASSERT_LT(inference.premises[at],
                static_cast<std::size_t>(&inference - found_.inferences.data()));
      EXPECT_EQ(found_.inferences[inference.premises[at]].atom, body.atoms[at]);
    }
    EXPECT_EQ(inference.updates, body.updates);
    EXPECT_EQ(store_.conjunction(inference.tests), body.test);
    EXPECT_TRUE(body.test == truth || holds(body.test)) << text(body.test);
  }

  /// Returns the size of the tree.
  std::size_t collect(std::size_t index, UpdateSet& updates) {
    const Inference& inference = found_.inferences.at(index);
    updates.insert(inference.updates.begin(), inference.updates.end());
    std::size_t size = inference.atom && !inference.rule ? 0 : 1;
    for (const std::size_t premise : inference.premises) {
      size += collect(premise, updates);
    }
    return size;
  }

  void check_derivation(const DerivedAnswer& derivation) {
    UpdateSet updates;
    const std::size_t size = collect(derivation.inference, updates);
    EXPECT_EQ(updates, UpdateSet(derivation.updates.begin(), derivation.updates.end()));
    EXPECT_TRUE(is_consistent(updates));
    EXPECT_TRUE(!derivation.culprit || updates.contains(*derivation.culprit));
    ASSERT_FALSE(found_.inferences[derivation.inference].atom);
    for (const auto& [variable, value] : derivation.values) {
      EXPECT_EQ(substitute(store_, variable, found_.inferences[derivation.inference].values),
                value);
    }
    if (derivation.constraint) {
      EXPECT_TRUE(holds(substitute(store_, *derivation.constraint, derivation.values)));
      ++tally_["constrained"];
    }
    if (found_.unnamed.empty()) {
      EXPECT_EQ(size, least_size(derivation));
      ++tally_[size > 2 ? "shortest of several steps" : "shortest"];
    }
  }

  /// The instances of a rule whose bodies hold.
  std::vector<Rule> instances_of(const Rule& rule) {
    std::vector<Rule> instances;
    const std::vector<Term> variables = free_variables(store_, parts_of(rule));
    std::set<std::vector<Symbol>> rows;
    for (const props::GroundAnswer& answer : reference({rule.body, variables}).answers) {
      rows.insert(answer.values);
    }
    for (const std::vector<Symbol>& row : rows) {
      Substitution values;
      for (std::size_t at = 0; at < row.size(); ++at) {
        values.emplace_back(variables[at], as_constant(row[at]));
      }
      instances.push_back(
          {substitute(store_, rule.head, values), substitute(store_, rule.body, values)});
    }
    return instances;
  }

  Sizes sizes_by(const Body& body) {
    Sizes sizes{{{body.updates.begin(), body.updates.end()}, 1}};
    for (const Term atom : body.atoms) {
      Sizes joined;
      for (const auto& [own, own_size] : sizes) {
        for (const auto& [more, size] : is_fact(atom) ? with_fact(sizes_[atom]) : sizes_[atom]) {
          UpdateSet both = own;
          both.insert(more.begin(), more.end());
          lower(joined, both, own_size + size);
        }
      }
      sizes = joined;
    }
    std::erase_if(sizes, [this](const auto& entry) { return !is_consistent(entry.first); });
    return sizes;
  }

  static Sizes with_fact(Sizes sizes) {
    sizes[{}] = 0;
    return sizes;
  }

  static bool lower(Sizes& sizes, const UpdateSet& updates, std::size_t size) {
    const auto [entry, is_new] = sizes.try_emplace(updates, size);
    return std::exchange(entry->second, std::min(entry->second, size)) > size || is_new;
  }

  /// Bellman and Ford's way: applies every instance until no size falls.
  void find_sizes() {
    const std::set<Symbol> relevant =
        props::relevant_predicates(store_, program_.rules, goal_.body);
    std::vector<Rule> instances;
    for (const Rule& rule : program_.rules) {
      if (relevant.contains(store_.predicate(rule.head))) {
        std::ranges::copy(instances_of(rule), std::back_inserter(instances));
      }
    }
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (const Rule& instance : instances) {
        for (const auto& [updates, size] : sizes_by(instance.body)) {
          has_changed = lower(sizes_[instance.head], updates, size) || has_changed;
        }
      }
    }
  }

  std::size_t least_size(const DerivedAnswer& derivation) {
    if (sizes_.empty()) {
      find_sizes();
    }
    std::size_t least = SIZE_MAX;
    const Rule answer{store_.atom(store_.intern("answer"), {}),
                      substitute(store_, goal_.body, derivation.values)};
    for (const Rule& instance : instances_of(answer)) {
      for (const auto& [updates, size] : sizes_by(instance.body)) {
        const bool counts = !derivation.culprit || updates.contains(*derivation.culprit);
        least = counts ? std::min(least, size) : least;
      }
    }
    return least;
  }

  void check_failure(const Failure& failure) {
    EXPECT_FALSE(holds(failure.atom)) << text(failure.atom);
    const auto rules = std::ranges::count_if(program_.rules, [&](const Rule& rule) {
      return store_.predicate(rule.head) == store_.predicate(failure.atom) && !is_fact(rule);
    });
    EXPECT_EQ(failure.rules.size(), failure.cut ? 0 : rules);
    for (const FailedRule& failed : failure.rules) {
      check_failed_rule(failed, failure.atom);
    }
  }

  void check_head(const FailedRule& failed, Term atom) {
    std::vector<Term> equalities;
    const auto head = store_.children(program_.rules.at(failed.rule.value()).head);
    for (std::size_t at = 0; at < head.size(); ++at) {
      if (is_constant(store_.children(atom)[at])) {
        equalities.push_back(store_.equal(head[at], store_.children(atom)[at]));
      }
    }
    EXPECT_EQ(holds(store_.conjunction(equalities)), failed.cause != Cause::Head);
  }

  void check_failed_rule(const FailedRule& failed, std::optional<Term> atom) {
    ++tally_[std::array{"head", "atom", "test", "clash"}.at(
        static_cast<std::size_t>(failed.cause))];
    if (atom) {
      check_head(failed, *atom);
    }
    const Term held = store_.conjunction(failed.held);
    EXPECT_TRUE(holds(substitute(store_, held, failed.example))) << text(held);
    UpdateSet updates;
    for (const std::size_t inference : failed.inferences) {
      updates.clear();
      collect(inference, updates);
      EXPECT_EQ(is_consistent(updates), failed.cause != Cause::Conflict);
    }
    if (failed.cause == Cause::Conflict) {
      const auto arguments = store_.children(failed.instance);
      EXPECT_TRUE(updates.contains(store_.insertion(store_.predicate(failed.instance), arguments)));
      EXPECT_TRUE(updates.contains(store_.deletion(store_.predicate(failed.instance), arguments)));
    } else if (failed.cause != Cause::Head) {
      EXPECT_FALSE(holds(store_.conjunction({held, failed.blocked}))) << text(failed.blocked);
      EXPECT_EQ(failed.instance, substitute(store_, failed.blocked, failed.example));
    }
  }

  Store& store_;
  const Program& program_;
  const Goal& goal_;
  const Graph& found_;
  Tally& tally_;
  std::map<Term, Sizes> sizes_;
};

}  // namespace

void judge_explanation(Store& store, const Program& program, const Goal& goal, const Graph& graph,
                       Tally& tally) {
  Judge(store, program, goal, graph, tally).run();
}

}  // namespace udl::test
