#include "props/src/oracle/decision.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>

#include "udl/kernel/error.hpp"

namespace udl::props {

z3::check_result attempt(z3::solver& solver, const z3::expr_vector& assumptions,
                         const Limits& limits, unsigned effort) {
  constexpr std::string_view work = "Z3's check";
  limits.check_time(work);
  z3::params parameters(solver.ctx());
  parameters.set("rlimit", effort);
  // Z3 would otherwise install a signal handler for the whole process.
  parameters.set("ctrl_c", false);
  if (limits.deadline) {
    const auto left = std::chrono::ceil<std::chrono::milliseconds>(
        *limits.deadline - std::chrono::steady_clock::now());
    parameters.set("timeout", static_cast<unsigned>(std::clamp<std::int64_t>(
                                  left.count(), 1, std::numeric_limits<int>::max())));
  }
  solver.set(parameters);
  const z3::check_result result = solver.check(assumptions);
  if (result == z3::unknown) {
    limits.check_time(work);
  }
  return result;
}

bool satisfiable(z3::solver& solver, const z3::expr_vector& assumptions, const Limits& limits) {
  const z3::check_result result = attempt(solver, assumptions, limits, default_effort);
  if (result == z3::unknown) {
    throw LimitReached(Limit::Size, "Z3 answered 'unknown': " + solver.reason_unknown());
  }
  return result == z3::sat;
}

}  // namespace udl::props
