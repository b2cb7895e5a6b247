// Semi-naive evaluation of relations that depend on each other. There are no global rounds: a
// relation with unseen rows hands them to just the rules that read it, so a component of thousands
// of rules pays only for those that have something to do.
#pragma once

#include <cstddef>
#include <deque>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "solver/src/engine/datalog/runner.hpp"

namespace udl::datalog {

class Recursion {
 public:
  /// The `members` are in ascending order, and have started growing.
  Recursion(std::span<const std::size_t> members, std::span<StoredRelation> relations,
            Runner& runner);

  /// Its head is a member.
  void add(const Rule& rule);
  /// The same for a rule that has already been run on the rows that are there.
  void add_readers(const Rule& rule);
  /// Runs a rule whose head is a member, apart from any new rows of the members.
  void run_once(Variant variant, Slices input);
  [[nodiscard]] bool has_member(std::size_t relation) const {
    return member_of(relation).has_value();
  }
  /// Derives rows until no rule has any left to derive.
  void saturate();

 private:
  struct Task {
    Variant variant;
    /// The head's position in `members_`.
    std::size_t head = 0;
    /// For a delayed rule, the rows that it has not been given yet.
    Buffer<Slice> backlog{};
  };

  struct Member {
    /// The tasks whose delta it is.
    std::vector<std::size_t> readers{};
    bool queued = true;
  };

  [[nodiscard]] std::optional<std::size_t> member_of(std::size_t relation) const;
  void run(Task& task, Slices input);
  void hand_on(std::size_t member);

  std::span<const std::size_t> members_;
  std::span<StoredRelation> relations_;
  Runner& runner_;
  std::vector<Member> states_;
  std::vector<Task> tasks_;
  /// The members that may have unseen rows.
  std::deque<std::size_t> queue_;
  /// The delayed tasks that have something to do, each after its delay.
  std::set<std::pair<std::size_t, std::size_t>> delayed_;
};

}  // namespace udl::datalog
