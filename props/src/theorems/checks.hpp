// The properties themselves. properties.cpp names them and says which cases each gets.
#pragma once

#include "props/src/theorems/trial.hpp"

namespace udl::props::checks {

// operator_checks.cpp
void unfolding_is_continuous(Trial& trial);
void consequence_is_continuous(Trial& trial);
void fixpoint_is_reached(Trial& trial);

// compiler_checks.cpp
void compiled_program_agrees(Trial& trial);
void stable_unfolding_agrees(Trial& trial);
void compositional_equals_marking(Trial& trial);
void compositional_equals_marking_by_z3(Trial& trial);
void compiling_keeps_admissibility(Trial& trial);

// evaluator_checks.cpp
void evaluators_agree(Trial& trial);
void admissible_goal_is_ground(Trial& trial);
void only_a_commit_changes_the_state(Trial& trial);

// invariance_checks.cpp
void any_stratification_agrees(Trial& trial);
void any_order_agrees(Trial& trial);

}  // namespace udl::props::checks
