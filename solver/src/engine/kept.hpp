// What the engine keeps from goal to goal, while the rules stay the same: plans, the indexes of the
// facts, and derived relations. Only a *whole* relation is kept: all the answers of one of the
// user's predicates, with no demand and no update sets, which is the same in every plan.
//
// A kept relation is *current* until a commit changes something that it depends on. Till then the
// planner takes it as given. After that the core continues it, or derives it afresh.
#pragma once

#include <cstddef>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>

#include "solver/internal/dependencies.hpp"
#include "solver/src/analysis/fresh_names.hpp"
#include "solver/src/engine/datalog/contents.hpp"
#include "solver/src/engine/facts.hpp"
#include "udl/solver/workspace.hpp"

namespace udl::engine {

class KeptPlans;

/// What the demands on a predicate have cost since it was last computed whole.
struct DemandCost {
  /// The rows of its own rules.
  std::size_t own_rows = 0;
  /// The work of the plans that made the demands.
  std::size_t rows = 0;
  std::size_t steps = 0;
  /// The own rows past which it is next tried whole.
  std::size_t next_try = 0;
};

class Kept {
 public:
  /// `budget` is WorkspaceOptions::keep. `dependencies` and `reuse` must outlive this.
  Kept(Store& store, const Program& program, const Dependencies& dependencies, std::size_t budget,
       Reuse& reuse);
  Kept(const Kept&) = delete;
  Kept& operator=(const Kept&) = delete;
  ~Kept();

  /// These three are called between goals. The rows need not all be real changes.
  void committed(const Database& insertions, const Database& deletions) noexcept;
  /// The predicate's facts have changed in some unknown way.
  void changed(Symbol predicate) noexcept;
  void clear() noexcept;
  /// Frees the relations that were used least recently, until the rest fit the budget.
  void trim() noexcept;

  [[nodiscard]] std::size_t budget() const { return budget_; }
  [[nodiscard]] datalog::Time now() const { return now_; }
  [[nodiscard]] const FreshNames& names() const { return names_; }
  [[nodiscard]] Reuse& reuse() const { return reuse_; }
  /// Null with no budget.
  [[nodiscard]] KeptPlans* plans() const { return plans_.get(); }
  DemandCost& demand_on(Symbol predicate) { return entries_[predicate].demand; }

  [[nodiscard]] bool has_index(Symbol predicate) const;
  /// The rows in its index, if it has one.
  [[nodiscard]] std::size_t size(Symbol predicate) const;
  [[nodiscard]] datalog::History history_of(Symbol predicate) const;
  [[nodiscard]] bool is_current(Symbol predicate) const;
  /// Whether it is current and brings no updates, so that a plan needs none of its rules.
  [[nodiscard]] bool is_given(Symbol predicate) const;

  /// For an evaluation to read and add indexes to: those of facts, or of a given relation.
  datalog::Contents& to_read(Symbol predicate, std::size_t arity);
  /// The same for facts, with their primary index.
  const datalog::Contents& indexed(Symbol predicate, std::size_t arity, Facts& facts);
  /// For an evaluation to derive, which must then call `finish`. Null if another is at it.
  datalog::Contents* to_derive(Symbol predicate, bool has_updates);
  /// The relation stays only if it is complete.
  void finish(Symbol predicate) noexcept;
  /// Counts the indexes that a derived relation has gained.
  void measure(Symbol predicate) noexcept;

 private:
  struct Entry {
    datalog::Contents contents{};
    std::size_t arity = 0;
    bool is_current = false;
    bool has_updates = false;
    bool is_being_derived = false;
    /// Whether it is among the readers of all that its rules read, and so on down.
    bool is_watched = false;
    /// The predicates to tell of its next change.
    std::set<Symbol> readers{};
    DemandCost demand{};
    /// For a derived relation, its place in `by_use_`, and its part of `bytes_`.
    std::optional<std::list<Symbol>::iterator> use{};
    std::size_t bytes = 0;
  };

  [[nodiscard]] const Entry* find(Symbol predicate) const;
  void change(Symbol predicate, const Rows* inserted, const Rows* deleted);
  void watch(Symbol predicate);
  void tell_readers(Entry& changed);
  void note_use(Symbol predicate, Entry& entry);

  const Dependencies& dependencies_;
  std::size_t budget_;
  Reuse& reuse_;
  FreshNames names_;
  std::unique_ptr<KeptPlans> plans_;
  datalog::Time now_ = 0;
  std::map<Symbol, Entry> entries_;
  /// The derived relations, the least recently used first.
  std::list<Symbol> by_use_;
  std::size_t bytes_ = 0;
};

}  // namespace udl::engine
