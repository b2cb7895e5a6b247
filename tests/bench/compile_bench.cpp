// How the time to compile grows with the universe. The argument is its number of constants.
#include <benchmark/benchmark.h>

#include <cstddef>
#include <string>
#include <string_view>

#include "tests/solver/unfolding/compiled.hpp"

namespace udl::unfolding {
namespace {

constexpr std::string_view closure = "t(X, Y) :- e(X, Y). t(X, Y) :- t(X, Z), t(Z, Y).";
constexpr std::string_view complement =
    "t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), t(Z, Y). apart(X, Y) :- n(X), n(Y), not t(X, Y).";
constexpr std::string_view odd_walks = "t(X, Y) :- e(X, Y). t(X, Y) :- e(X, Z), e(Z, W), t(W, Y).";
constexpr std::string_view collected_updates =
    "w(X, Y) :- +seen(X, Y), e(X, Y). w(X, Y) :- +seen(X, Z), e(X, Z), w(Z, Y).";

void compiling(benchmark::State& state, std::string_view rules) {
  const std::string source = over(static_cast<std::size_t>(state.range(0)), rules);
  while (state.KeepRunning()) {
    Store store;
    const Program result = compile(store, parse_program(store, source));
    state.counters["rules"] = static_cast<double>(result.rules.size());
  }
}

constexpr auto milliseconds = benchmark::kMillisecond;

BENCHMARK_CAPTURE(compiling, paper, papers_rules)->DenseRange(4, 24, 4)->Unit(milliseconds);
BENCHMARK_CAPTURE(compiling, non_linear_closure, closure)->DenseRange(2, 12, 2)->Unit(milliseconds);
BENCHMARK_CAPTURE(compiling, complement, complement)->DenseRange(2, 12, 2)->Unit(milliseconds);
BENCHMARK_CAPTURE(compiling, odd_walks, odd_walks)->DenseRange(2, 6)->Unit(milliseconds);
BENCHMARK_CAPTURE(compiling, collected_updates, collected_updates)
    ->DenseRange(1, 3)
    ->Unit(milliseconds);

}  // namespace
}  // namespace udl::unfolding
