#include "solver/src/clauses/step_counter.hpp"

#include "solver/src/tuning.hpp"

namespace udl::clauses {

void StepCounter::run_check() {
  next_check_ = steps_ + tuning::search_steps_per_check;
  check_();
}

}  // namespace udl::clauses
