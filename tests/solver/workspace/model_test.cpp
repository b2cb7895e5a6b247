// Random sequences of goals, aborts, limits, undo and writes by a second connection, on one
// workspace. The model is a set of facts, on which the reference answers each goal from scratch.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <array>
#include <atomic>
#include <iostream>
#include <map>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/towers.hpp"
#include "props/src/process.hpp"
#include "tests/solver/workspace/scarce_memory.hpp"
#include "tests/support/scale.hpp"
#include "tests/support/sql.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/database_file.hpp"
#include "udl/solver/workspace.hpp"

namespace udl {
namespace {

using Counts = std::map<std::string, std::size_t>;
using FactSet = std::set<Term>;

struct FactChanges {
  FactSet inserted{};
  FactSet deleted{};
};

class Sequence {
 public:
  /// With a path, the state is in a new database there.
  Sequence(std::size_t index, const std::optional<std::string>& path, Counts& counts)
      : random_(index), case_(draw_case(index)), store_(*case_.store), counts_(counts) {
    Program program = case_.program;
    program.goals.clear();
    facts_ = as_set(program.facts);
    constants_ = as_constants(program.universe.is_finite() ? program.universe.constants()
                                                           : constants_of(store_, case_.program));
    if (!program.universe.is_finite()) {
      constants_.push_back(store_.constant("new"));
    }
    for (const auto& [predicate, about] : predicates_of(store_, case_.program)) {
      (about.intensional ? derived_ : stored_).emplace_back(predicate, about.arity);
    }
    if (stored_.empty()) {
      stored_.emplace_back(store_.intern("log"), 1);
    }
    const std::array<std::size_t, 6> budgets{0, 1, 1500, 1U << 20U, 1U << 20U, 1U << 20U};
    const WorkspaceOptions options{.keep = budgets.at(below(budgets.size())), .undoable = true};
    log_ = to_string(store_, program) + "% keep " + std::to_string(options.keep) + "\n";
    if (path) {
      other_.emplace(store_, *path).commit(program);
      if (below(2) == 0) {
        make_users_tables(*path, program.facts);
      }
      program.facts.clear();
      workspace_.emplace(store_, program, file_.emplace(store_, *path), options);
    } else {
      workspace_.emplace(store_, program, options);
    }
  }

  void run() {
    for (std::size_t step = 0; step < 12 && !testing::Test::HasFailure(); ++step) {
      const std::size_t choice = below(20);
      if (choice == 0) {
        undo();
      } else if (choice <= 2 && other_) {
        write_from_outside();
      } else {
        ask(step % 2 == 1 && choice < 16 ? new_update() : next_question());
      }
    }
    EXPECT_EQ(as_set(workspace_->facts()), facts_) << log_;
    counts_["plans reused"] += workspace_->reuse().plans;
    counts_["relations kept"] += workspace_->reuse().kept;
    counts_["relations continued"] += workspace_->reuse().continued;
  }

 private:
  using Predicates = std::vector<std::pair<Symbol, std::size_t>>;

  static props::Case draw_case(std::size_t index) {
    if (index % 4 == 0) {
      return props::generators::tower(2, index);
    }
    const std::array emphases{props::Emphasis::Recursion, props::Emphasis::Negation,
                              props::Emphasis::None};
    return props::generate_case(
        {.universes = index % 5 == 0 ? props::Universes::Open : props::Universes::Finite,
         .updates = index % 7 < 4,
         .inadmissible_goals = false,
         .emphasis = emphases.at(index % 3)},
        2, index);
  }

  /// Lookups pay only in a large table. Copies of one row make it large, and add no fact.
  void make_users_tables(const std::string& path, const Database& facts) {
    std::string sql = "BEGIN;";
    for (const auto& [predicate, rows] : facts) {
      if (rows.arity() == 0) {
        continue;
      }
      sql += fmt::format(
          R"(CREATE TABLE _copy AS SELECT * FROM "{0}"; DROP TABLE "{0}";
             ALTER TABLE _copy RENAME TO "{0}";
             WITH _n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM _n WHERE i < 200)
             INSERT INTO "{0}" SELECT one.* FROM (SELECT * FROM "{0}" LIMIT 1) AS one, _n;)",
          store_.text(predicate));
      for (std::size_t column = 1; column <= rows.arity(); ++column) {
        sql += fmt::format(R"(CREATE INDEX "_{0}_c{1}" ON "{0}" (c{1});)", store_.text(predicate),
                           column);
      }
    }
    test::sql(path, sql + "COMMIT");
    log_ += "% in indexed tables without a key\n";
    ++counts_["users' tables"];
  }

  std::size_t below(std::size_t bound) { return random_() % bound; }
  template <typename T>
  T one_of(const std::vector<T>& all) {
    return all[below(all.size())];
  }

  FactSet as_set(const Database& facts) {
    const std::vector<Term> atoms = facts_of(store_, facts);
    return {atoms.begin(), atoms.end()};
  }

  Database as_database(const FactSet& facts) const {
    Database database;
    for (const Term fact : facts) {
      add_fact(store_, database, fact);
    }
    return database;
  }

  /// Each argument is a constant with a chance of `constants` in four.
  Term new_atom(const Predicates& predicates, std::size_t constants) {
    const auto [predicate, arity] = one_of(predicates);
    std::vector<Term> arguments;
    while (arguments.size() < arity) {
      arguments.push_back(below(4) < constants
                              ? one_of(constants_)
                              : store_.variable("X" + std::to_string(arguments.size())));
    }
    return store_.atom(predicate, arguments);
  }

  /// Most insert a fact, so that relations can be continued. Some abort.
  Goal new_update() {
    Term fact = new_atom(stored_, 4);
    for (int tries = 0; tries < 2 && facts_.contains(fact); ++tries) {
      fact = new_atom(stored_, 4);
    }
    const Symbol predicate = store_.predicate(fact);
    const Term insertion = store_.insertion(predicate, store_.children(fact));
    const Term some = new_atom({{predicate, store_.children(fact).size()}}, 2);
    const Term deletion = store_.deletion(predicate, store_.children(some));
    switch (below(8)) {
      case 0:
        return goal_of(store_, {.atoms = {some}, .updates = {deletion}});
      case 1:
        return goal_of(store_, {.atoms = {some}, .updates = {insertion, deletion}});
      case 2:
        return goal_of(store_,
                       {.updates = {insertion}, .test = store_.negation(new_atom(callable(), 4))});
      default:
        return goal_of(store_, {.updates = {insertion}});
    }
  }

  [[nodiscard]] const Predicates& callable() const { return derived_.empty() ? stored_ : derived_; }

  /// Half are earlier ones with other constants, which may equal each other or a rule's.
  Goal next_question() {
    if (!questions_.empty() && below(2) == 0) {
      Goal goal = one_of(questions_);
      Substitution renaming;
      for (const Term constant : subterms(store_, parts_of(goal.body), Kind::Constant)) {
        renaming.emplace_back(constant, one_of(constants_));
      }
      goal.body = substitute(store_, goal.body, renaming);
      return goal;
    }
    const std::size_t choice = below(6);
    Body body{.atoms = {new_atom(callable(), choice < 4 ? 0 : 2)}};
    if (choice == 3) {
      body.atoms.push_back(new_atom(stored_, 2));
    }
    return questions_.emplace_back(choice == 0 ? case_.goal() : goal_of(store_, body));
  }

  /// None if its answers may be infinite, or the reference cannot afford them.
  std::optional<props::Expected> expected_of(const Goal& goal) {
    Program& program = case_.program;
    if (!program.universe.is_finite() && !admissibility(store_, program, goal).admissible) {
      return std::nullopt;
    }
    program.facts = as_database(facts_);
    try {
      return props::reference(store_, program, goal, {.max_rows = 20'000});
    } catch (const LimitReached&) {
      return std::nullopt;
    }
  }

  void ask(const Goal& goal) {
    const std::optional<props::Expected> expected = expected_of(goal);
    if (!expected) {
      ++counts_["goals passed over"];
      return;
    }
    log_ += "?- " + to_string(store_, goal.body) + ".\n";
    if (below(4) == 0 && finishes_in_want(goal, *expected)) {
      return;
    }
    if (below(6) == 0) {
      log_ += "% answers\n";
      EXPECT_EQ(props::instances(store_, workspace_->answers(goal).list(store_), goal.variables,
                                 expected->over),
                expected->answers)
          << log_;
    } else {
      compare(goal, workspace_->run(goal), *expected);
    }
  }

  /// Runs the goal with too few rows, interrupted, or with an allocation that fails.
  bool finishes_in_want(const Goal& goal, const props::Expected& expected) {
    const std::size_t choice = below(5);
    const std::atomic<bool> interrupted = choice == 0;
    Options options{.limits = {.interrupt = &interrupted}};
    options.limits.max_rows = choice == 1 || choice == 2 ? 1 + below(24) : options.limits.max_rows;
    const std::size_t allocations = choice > 2 && !file_ ? below(1U << (4 + below(8))) : 1U << 30U;
    log_ += "% rows " + std::to_string(options.limits.max_rows) + ", allocations " +
            std::to_string(allocations) + (interrupted ? ", interrupted\n" : "\n");
    Outcome outcome;
    try {
      const test::FailingAllocation failure(allocations);
      outcome = workspace_->run(goal, options);
    } catch (const LimitReached&) {
      ++counts_["limits"];
      return false;
    } catch (const std::bad_alloc&) {
      ++counts_["failed allocations"];
      return false;
    }
    compare(goal, outcome, expected);
    return true;
  }

  void compare(const Goal& goal, const Outcome& outcome, const props::Expected& expected) {
    ASSERT_EQ(outcome.abort.has_value(), expected.status != props::Status::Commit) << log_;
    ++counts_[outcome.abort ? "aborts" : "commits"];
    if (outcome.abort) {
      return;
    }
    props::GroundAnswers rows;
    FactChanges changes;
    for (const props::GroundAnswer& answer : expected.answers) {
      rows.insert({answer.values});
      for (const Term update : answer.updates) {
        (store_.kind(update) == Kind::Insert ? changes.inserted : changes.deleted)
            .insert(updated_atom(store_, update));
      }
    }
    ASSERT_EQ(props::instances(store_, outcome.answers.list(store_), goal.variables, expected.over),
              rows)
        << log_;
    ASSERT_EQ(as_set(outcome.insertions), changes.inserted) << log_;
    ASSERT_EQ(as_set(outcome.deletions), changes.deleted) << log_;
    if (FactChanges inverse = apply(changes);
        !inverse.inserted.empty() || !inverse.deleted.empty()) {
      undos_.push_back(std::move(inverse));
    }
  }

  /// Returns the way back.
  FactChanges apply(const FactChanges& changes) {
    FactChanges inverse;
    for (const Term fact : changes.deleted) {
      if (facts_.erase(fact) > 0) {
        inverse.inserted.insert(fact);
      }
    }
    for (const Term fact : changes.inserted) {
      if (facts_.insert(fact).second) {
        inverse.deleted.insert(fact);
      }
    }
    return inverse;
  }

  void undo() {
    log_ += "% undo\n";
    ASSERT_EQ(workspace_->undo().has_value(), !undos_.empty()) << log_;
    if (!undos_.empty()) {
      apply(undos_.back());
      undos_.pop_back();
      ++counts_["undos"];
    }
  }

  void write_from_outside() {
    const Term fact = new_atom(stored_, 4);
    FactChanges changes;
    (facts_.contains(fact) ? changes.deleted : changes.inserted).insert(fact);
    log_ += "% another connection inserts or deletes " + to_string(store_, fact) + "\n";
    other_->commit({}, {.insertions = as_database(changes.inserted),
                        .deletions = as_database(changes.deleted)});
    apply(changes);
    ++counts_["writes from outside"];
  }

  std::mt19937_64 random_;
  props::Case case_;
  Store& store_;
  Counts& counts_;
  std::vector<Term> constants_;
  Predicates stored_;
  Predicates derived_;
  std::vector<Goal> questions_;
  FactSet facts_;
  std::vector<FactChanges> undos_;
  std::optional<DatabaseFile> file_;
  std::optional<DatabaseFile> other_;
  std::optional<Workspace> workspace_;
  /// The program and the steps so far, for a failure's message.
  std::string log_;
};

/// Each of these must have happened at least once in so many sequences.
void expect_frequent(Counts& counts, std::size_t sequences, const Counts& rarest) {
  for (const auto& [what, count] : counts) {
    std::cout << what << ": " << count << " in " << sequences << " sequences\n";
  }
  for (const auto& [what, one_in] : rarest) {
    EXPECT_GE(counts[what], sequences / one_in) << what;
  }
  EXPECT_LT(counts["goals passed over"], counts["commits"] / 4);
}

TEST(WorkspaceModel, InMemory) {
  const std::size_t sequences = test::scaled(2000);
  Counts counts;
  for (std::size_t index = 0; index < sequences && !HasFailure(); ++index) {
    Sequence(index, std::nullopt, counts).run();
  }
  expect_frequent(counts, sequences,
                  {{"plans reused", 3},
                   {"relations kept", 2},
                   {"relations continued", 10},
                   {"aborts", 50},
                   {"limits", 5},
                   {"failed allocations", 5},
                   {"undos", 10}});
}

TEST(WorkspaceModel, OnADatabaseThatAnotherConnectionWrites) {
  const std::size_t sequences = test::scaled(100);
  Counts counts;
  for (std::size_t index = 0; index < sequences && !HasFailure(); ++index) {
    const props::ScratchFolder folder;
    Sequence(index, (folder.path() / "state.db").string(), counts).run();
  }
  expect_frequent(counts, sequences,
                  {{"relations kept", 4}, {"relations continued", 25}, {"writes from outside", 2}});
}

}  // namespace
}  // namespace udl
