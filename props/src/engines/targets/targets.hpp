// Each engine is defined in the file of its name; the two databases in sql.cpp.
#pragma once

#include "props/src/engines/target.hpp"

namespace udl::engines {

extern const Target clingo_target;
extern const Target souffle_target;
extern const Target prolog_target;
extern const Target z3_target;
extern const Target sqlite_target;
extern const Target postgres_target;

// What most engines have for Target::claim and Target::results.
inline Verdict refusal_unless_zero(const props::Finished& run) {
  return run.code == 0 ? Verdict::Agrees : Verdict::Refusal;
}
inline Lines printed_lines(const props::Finished& run, const std::filesystem::path& /*folder*/) {
  return lines_of(run.output);
}

}  // namespace udl::engines
