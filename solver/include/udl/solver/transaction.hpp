// Goals as transactions: the marking phase finds the answers, the update phase commits or aborts.
// Each call throws InputError for an ill-formed or unstratified program, and LimitReached.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/database.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {

enum class Evaluator : std::uint8_t { Engine, Fixpoint, Compositional, Paper };

/// One of the passes by which the engine turns a goal into joins. Later releases may have others.
struct EnginePass {
  std::string_view name{};
  /// Whether it only saves work, so that it can be switched off.
  bool optional = false;
  std::string_view summary{};
};

/// In the order in which they run.
std::span<const EnginePass> engine_passes();

/// The engine's work on one rule.
struct RuleCost {
  /// An index into Program::rules. None for the goal itself.
  std::optional<std::size_t> rule{};
  std::chrono::nanoseconds time{};
  std::size_t rounds = 0;
  std::size_t rows = 0;
};

struct Options {
  Evaluator via = Evaluator::Engine;
  Limits limits{};
  /// Results are the same for any number.
  std::size_t threads = 1;
  /// Told what each rule cost, once the engine has answered a goal.
  std::function<void(std::span<const RuleCost>)> on_costs{};
  /// The names of optional passes that the engine leaves out. Any other name is an InputError.
  std::vector<std::string> disabled_passes{};
  /// Told the name of a pass each time that it takes effect.
  std::function<void(std::string_view)> on_pass{};
  /// Told the program after each pass, and the join orders, as lines of text for people.
  std::function<void(std::string_view)> on_plan{};
};

/// The answers of a goal. Ground ones are kept as flat rows, because there can be millions.
struct Answers {
  /// The goal's reported variables.
  std::vector<Term> variables{};
  /// Their values in each ground answer.
  Rows rows{};
  /// For each row, its index in `update_sets`. Empty if no row has updates.
  std::vector<std::uint32_t> update_set_of_row{};
  std::vector<std::vector<Term>> update_sets{};
  /// The other answers. Variables that the goal does not report are named `_1`, `_2`, ...
  std::vector<Answer> constrained{};

  [[nodiscard]] std::size_t size() const { return rows.size() + constrained.size(); }
  [[nodiscard]] std::span<const Term> updates_of(std::size_t row) const;
  /// Puts the answers in the order of their texts, which evaluators do not spend time on.
  void sort(const Store& store, std::size_t threads = 1, const Limits& limits = {});
  /// Every answer as a constraint with its updates.
  [[nodiscard]] std::vector<Answer> list(Store& store) const;
};

enum class AbortReason : std::uint8_t { Conflict, NonGround };

struct Abort {
  AbortReason reason = AbortReason::Conflict;
  /// The fact that is both inserted and deleted, or the update that is not ground.
  Term witness{};
  /// For an update that is not ground, its rule's index in Program::rules, unless it is the goal's.
  std::optional<std::size_t> rule{};
};

namespace detail {
struct SavedCells;
}

struct Outcome {
  /// None if the goal commits. After an abort, the other members are empty.
  std::optional<Abort> abort{};
  /// Each answer once, without its updates.
  Answers answers{};
  /// What the goal asks for, each fact once, whether or not it was there.
  Database insertions{};
  Database deletions{};
  /// In an undo that a DatabaseFile gives, the whole rows that its insertions bring back.
  std::shared_ptr<const detail::SavedCells> saved{};
};

/// The marking phase alone: every answer with its own updates.
Answers answers(Store& store, const Program& program, const Goal& goal,
                const Options& options = {});

/// What running the goal would do. Changes nothing.
Outcome dry_run(Store& store, const Program& program, const Goal& goal,
                const Options& options = {});

/// Makes the outcome's deletions and insertions.
void commit(const Outcome& outcome, Database& facts);

/// Runs the goal as a transaction on `program.facts`, which an abort or an exception leaves alone.
Outcome run(Store& store, Program& program, const Goal& goal, const Options& options = {});

}  // namespace udl
