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
  Judge(Store& store, const Program& program, const Goal& goal, const Explanation& found,
        Tally& tally)
      : store_(store), program_(program), goal_(goal), found_(found), tally_(tally) {}

  void run() {
    const props::Expected expected = reference(goal_);
    const bool is_conflict = found_.abort && found_.abort->reason == AbortReason::Conflict;
    ASSERT_EQ(is_conflict, expected.status == props::Status::Conflict);
    ASSERT_EQ(!found_.abort, expected.status == props::Status::Commit);
    ASSERT_EQ(found_.attempt.has_value(), expected.answers.empty() && !found_.abort);
    ASSERT_EQ(found_.attempt.has_value(), found_.derivations.empty());
    ++tally_[found_.attempt ? "no answer" : props::to_string(expected.status)];
    for (const Step& step : found_.steps) {
      check_step(step);
    }
    for (const Derivation& derivation : found_.derivations) {
      check_derivation(derivation);
    }
    if (is_conflict) {
      ASSERT_EQ(found_.derivations.size(), 2);
      EXPECT_EQ(text(found_.derivations[0].culprit.value()), "+" + text(found_.abort->witness));
      EXPECT_EQ(text(found_.derivations[1].culprit.value()), "-" + text(found_.abort->witness));
    } else if (found_.abort) {
      const auto arguments = store_.children(found_.derivations.at(0).culprit.value());
      EXPECT_NE(std::ranges::find_first_of(arguments, found_.unnamed), arguments.end());
    }
    if (found_.attempt) {
      check_attempt(*found_.attempt, std::nullopt);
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

  void check_step(const Step& step) {
    if (step.atom && !step.rule) {
      EXPECT_TRUE(is_fact(*step.atom)) << text(*step.atom);
      return;
    }
    const Body body = substitute(store_, body_of(step.rule), step.values);
    EXPECT_TRUE(free_variables(store_, parts_of(body)).empty());
    if (step.rule) {
      EXPECT_EQ(substitute(store_, program_.rules[*step.rule].head, step.values), step.atom);
    }
    ASSERT_EQ(step.premises.size(), body.atoms.size());
    for (std::size_t at = 0; at < body.atoms.size(); ++at) {
      ASSERT_LT(step.premises[at], static_cast<std::size_t>(&step - found_.steps.data()));
      EXPECT_EQ(found_.steps[step.premises[at]].atom, body.atoms[at]);
    }
    EXPECT_EQ(step.updates, body.updates);
    EXPECT_EQ(store_.conjunction(step.tests), body.test);
    EXPECT_TRUE(body.test == truth || holds(body.test)) << text(body.test);
  }

  /// Returns the size of the tree.
  std::size_t collect(std::size_t index, UpdateSet& updates) {
    const Step& step = found_.steps.at(index);
    updates.insert(step.updates.begin(), step.updates.end());
    std::size_t size = step.atom && !step.rule ? 0 : 1;
    for (const std::size_t premise : step.premises) {
      size += collect(premise, updates);
    }
    return size;
  }

  void check_derivation(const Derivation& derivation) {
    UpdateSet updates;
    const std::size_t size = collect(derivation.step, updates);
    EXPECT_EQ(updates, UpdateSet(derivation.updates.begin(), derivation.updates.end()));
    EXPECT_TRUE(is_consistent(updates));
    EXPECT_TRUE(!derivation.culprit || updates.contains(*derivation.culprit));
    ASSERT_FALSE(found_.steps[derivation.step].atom);
    for (const auto& [variable, value] : derivation.answer) {
      EXPECT_EQ(substitute(store_, variable, found_.steps[derivation.step].values), value);
    }
    if (derivation.constraint) {
      EXPECT_TRUE(holds(substitute(store_, *derivation.constraint, derivation.answer)));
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

  std::size_t least_size(const Derivation& derivation) {
    if (sizes_.empty()) {
      find_sizes();
    }
    std::size_t least = SIZE_MAX;
    const Rule answer{store_.atom(store_.intern("answer"), {}),
                      substitute(store_, goal_.body, derivation.answer)};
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
    EXPECT_EQ(failure.attempts.size(), failure.cut ? 0 : rules);
    for (const Attempt& attempt : failure.attempts) {
      check_attempt(attempt, failure.atom);
    }
  }

  void check_head(const Attempt& attempt, Term atom) {
    std::vector<Term> equalities;
    const auto head = store_.children(program_.rules.at(attempt.rule.value()).head);
    for (std::size_t at = 0; at < head.size(); ++at) {
      if (is_constant(store_.children(atom)[at])) {
        equalities.push_back(store_.equal(head[at], store_.children(atom)[at]));
      }
    }
    EXPECT_EQ(holds(store_.conjunction(equalities)), attempt.cause != Cause::Head);
  }

  void check_attempt(const Attempt& attempt, std::optional<Term> atom) {
    ++tally_[std::array{"head", "atom", "test", "clash"}.at(
        static_cast<std::size_t>(attempt.cause))];
    if (atom) {
      check_head(attempt, *atom);
    }
    const Term held = store_.conjunction(attempt.held);
    EXPECT_TRUE(holds(substitute(store_, held, attempt.example))) << text(held);
    UpdateSet updates;
    for (const std::size_t step : attempt.steps) {
      updates.clear();
      collect(step, updates);
      EXPECT_EQ(is_consistent(updates), attempt.cause != Cause::Conflict);
    }
    if (attempt.cause == Cause::Conflict) {
      const auto arguments = store_.children(attempt.instance);
      EXPECT_TRUE(
          updates.contains(store_.insertion(store_.predicate(attempt.instance), arguments)));
      EXPECT_TRUE(updates.contains(store_.deletion(store_.predicate(attempt.instance), arguments)));
    } else if (attempt.cause != Cause::Head) {
      EXPECT_FALSE(holds(store_.conjunction({held, attempt.blocked}))) << text(attempt.blocked);
      EXPECT_EQ(attempt.instance, substitute(store_, attempt.blocked, attempt.example));
    }
  }

  Store& store_;
  const Program& program_;
  const Goal& goal_;
  const Explanation& found_;
  Tally& tally_;
  std::map<Term, Sizes> sizes_;
};

}  // namespace

void judge_explanation(Store& store, const Program& program, const Goal& goal,
                       const Explanation& explanation, Tally& tally) {
  Judge(store, program, goal, explanation, tally).run();
}

}  // namespace udl::test
