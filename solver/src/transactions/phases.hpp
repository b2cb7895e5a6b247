// The functions of transaction.hpp, for a goal and a program that have been checked.
#pragma once

#include "solver/src/engine/engine.hpp"

namespace udl {

Answers marking_phase(const engine::Query& query);
Outcome dry_run(const engine::Query& query);

}  // namespace udl
