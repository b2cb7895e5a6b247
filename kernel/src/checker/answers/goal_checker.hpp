// Checks the lines of one goal. Stratum by stratum, the listed answers are
//
//   complete  because each consequence of a rule for a listed call is listed, and
//   sound     because each is a consequence of the facts and of earlier lines.
#pragma once

#include <string>
#include <string_view>

#include "kernel/src/checker/answers/instances.hpp"

namespace udl::checker {

/// Throws std::invalid_argument, which says both.
[[noreturn]] void reject(std::string_view expected, std::string_view found);

/// "the rule at FILE:LINE"
std::string name_of(const Rule& rule);

class GoalChecker {
 public:
  /// `place` is the goal's line, and then each line that is added. After a rejection it is the line
  /// at fault.
  GoalChecker(Store& store, const Program& program, const Goal& goal, const Limits& limits,
              Location& place);

  // Each takes what follows the first word of a line.
  void add_answer(const Body& line);
  void add_call(const Body& line);
  void add_derived(const Body& line);

  /// Once all lines are added.
  void check();

 private:
  Term atom_of(const Body& line);
  void list(Term atom, const Body& line);
  void check_call(Term call);
  void check_rule(const Rule& rule, Term call);
  void check_listed(const Rule* rule, const Consequence& consequence);
  void check_all_derived();
  [[nodiscard]] std::string line_for(Term atom, UpdateSet updates) const;

  Store& store_;
  Location& place_;
  const std::size_t goal_line_;
  Slice slice_;
  Listing listing_;
  InstanceSearch search_;
  /// With the offsets of their lines.
  std::vector<std::pair<Term, std::size_t>> calls_;
};

}  // namespace udl::checker
