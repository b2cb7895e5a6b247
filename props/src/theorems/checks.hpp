// The properties themselves. properties.cpp names them and says which cases each gets.
#pragma once

#include "props/src/theorems/check.hpp"

namespace udl::props::checks {

// operator_checks.cpp
void unfolding_is_continuous(Check& check);
void consequence_is_continuous(Check& check);
void extended_consequence_is_continuous(Check& check);
void fixpoint_is_reached(Check& check);

// compiler_checks.cpp
void compiled_program_agrees(Check& check);
void stable_unfolding_agrees(Check& check);
void compositional_equals_marking(Check& check);
void compositional_equals_marking_by_z3(Check& check);
void compositional_evaluator_equals_marking(Check& check);
void compiling_keeps_admissibility(Check& check);

// evaluator_checks.cpp
void paper_agrees(Check& check);
void evaluators_agree(Check& check);
void admissible_goal_is_ground(Check& check);
void only_a_commit_changes_the_state(Check& check);

// invariance_checks.cpp
void any_stratification_agrees(Check& check);
void any_order_agrees(Check& check);

}  // namespace udl::props::checks
