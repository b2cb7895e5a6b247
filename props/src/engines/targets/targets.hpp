// Each engine is defined in the file of its name; the two databases in sql.cpp.
#pragma once

#include "props/src/engines/engine.hpp"

namespace udl::engines {

extern const Engine clingo_engine;
extern const Engine souffle_engine;
extern const Engine prolog_engine;
extern const Engine z3_engine;
extern const Engine sqlite_engine;
extern const Engine postgres_engine;

// What most engines have for Engine::claim and Engine::results.
inline Verdict refusal_unless_zero(const props::Finished& run) {
  return run.code == 0 ? Verdict::Agrees : Verdict::Refusal;
}
inline Lines printed_lines(const props::Finished& run, const std::filesystem::path& /*folder*/) {
  return lines_of(run.output);
}

}  // namespace udl::engines
