// Cases made from a user's program: its rules, on random databases.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "udl/props/cases.hpp"

namespace udl::props {

/// Holds text alone, so that any thread can make cases of it, each in a store of its own.
class OwnProgram {
 public:
  /// Throws InputError if the program has neither a rule nor a goal.
  OwnProgram(const Store& store, const Program& program, bool keeps_facts = false);

  /// Its goal is one of the program's, or a call of an intensional predicate if there are none.
  /// For `Universes::Finite`, an open program gets the constants that the databases draw on.
  [[nodiscard]] Case random_case(Universes universes, std::uint64_t seed,
                                 std::uint64_t index) const;

 private:
  bool keeps_facts_;
  /// The universe, the rules and the goals, and the facts if they are kept.
  std::string text_;
  std::vector<std::string> constants_;
};

}  // namespace udl::props
