#include "props/src/oracle/decision.hpp"

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <limits>
#include <new>
#include <string>
#include <system_error>

#include "udl/kernel/error.hpp"

namespace udl::props {
namespace {

/// z3::context would go on with the null pointer that a failure gives, so this tries first.
z3::context new_context() {
  z3::config config;
  Z3_context trial = Z3_config{config} == nullptr ? nullptr : Z3_mk_context_rc(config);
  if (trial == nullptr) {
    throw std::bad_alloc();
  }
  Z3_del_context(trial);
  return {config};
}

z3::check_result checked(z3::solver& solver, const z3::expr_vector& assumptions) {
  try {
    return solver.check(assumptions);
  } catch (const std::system_error& error) {
    throw LimitReached(
        Limit::Time,
        std::string("the system refused Z3 the thread that keeps its deadline: ") + error.what());
  }
}

}  // namespace

Z3Context::Z3Context() : context_(new_context()) {
  Z3_set_error_handler(get(), [](Z3_context /*context*/, Z3_error_code code) {
    if (code == Z3_MEMOUT_FAIL) {
      throw std::bad_alloc();
    }
  });
}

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
  const z3::check_result result = checked(solver, assumptions);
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
