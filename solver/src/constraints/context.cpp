#include "solver/src/constraints/context.hpp"

#include "solver/src/tuning.hpp"

namespace udl::constraints {

void Context::check_time() const {
  steps_to_check_ = tuning::cube_steps_per_check;
  limits_.check_time(work_);
}

}  // namespace udl::constraints
