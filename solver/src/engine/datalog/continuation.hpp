// Continues derived relations that an earlier evaluation left. If nothing that a component reads
// has since lost a row, and nothing that it negates has changed, its old rows all still hold. So
// semi-naive evaluation goes on from them, with the rows that its inputs have gained:
//
//   path(X, Z) :- path(X, Y), edge(Y, Z).      path(X, Z) :- path(X, Y), new edge(Y, Z).
//
// Otherwise it starts afresh. All is decided from histories, which are passed up through the plan.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/datalog/recursion.hpp"

namespace udl::datalog {

class Continuation {
 public:
  /// Both vectors have an element for each relation.
  Continuation(std::vector<StoredRelation>& relations,
               const std::vector<std::vector<const Rule*>>& rules_for, Time now)
      : relations_(relations),
        rules_for_(rules_for),
        now_(now),
        histories_(rules_for.size()),
        since_(rules_for.size()) {}

  /// Starts a component, whose members are in ascending order, and clears the kept rows that may no
  /// longer hold. False if its rows are all there already.
  bool start(std::span<const std::size_t> members);
  /// Whether a member goes on from kept rows.
  [[nodiscard]] bool continues(std::size_t member) const { return since_[member].has_value(); }
  /// The time of the last change to what the component reads.
  [[nodiscard]] Time last_change() const { return inputs_.changed; }
  /// Adds a rule of the component, and runs it as far as new rows of the members will not.
  void add(const Rule& rule, Recursion& recursion) const;
  /// Notes that the members are complete.
  void finish(std::span<const std::size_t> members);

 private:
  [[nodiscard]] History history_of_inputs(std::span<const std::size_t> members) const;
  /// Null unless the relation is both derived and kept.
  [[nodiscard]] Contents* kept_of(std::size_t relation) const;
  void run_on_gains(const Rule& rule, Time since, Recursion& recursion) const;

  std::vector<StoredRelation>& relations_;
  const std::vector<std::vector<const Rule*>>& rules_for_;
  Time now_;
  /// For the members of the current component, that of the rows that they start with.
  std::vector<History> histories_;
  /// For a relation that continues, when it was last complete.
  std::vector<std::optional<Time>> since_;
  History inputs_;
};

}  // namespace udl::datalog
