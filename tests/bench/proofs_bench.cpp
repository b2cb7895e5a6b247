// What proofs cost: normalising with and without one, and checking beside Z3 on the same claim.
#include <benchmark/benchmark.h>

#include "tests/rewrite/families.hpp"
#include "udl/props/oracle.hpp"
#include "udl/rewrite/certify.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {
namespace {

void normalize_example_6(benchmark::State& state, bool with_proof) {
  Store store;
  const Term formula = parse_formula(store, "not (X = a, exists Y (f(X, Y), q(X, Y)))");
  while (state.KeepRunning()) {
    const Term normal = normalize(store, formula);
    if (with_proof) {
      benchmark::DoNotOptimize(certify(store, {formula, normal}));
    }
  }
}
BENCHMARK_CAPTURE(normalize_example_6, without_proof, false)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(normalize_example_6, with_proof, true)->Unit(benchmark::kMicrosecond);

Claim negated_table(Store& store, std::int64_t rows) {
  const Term table = parse_formula(
      store, test::repeated("X = a{0}, Y = b{0}", " ; ", static_cast<std::size_t>(rows)));
  return {store.negation(table), neg(store, table)};
}

// Bytes a second stay level as the table grows if the checker is linear.
void verify_negated_table(benchmark::State& state) {
  Store store;
  const Source certificate{"table", certify(store, negated_table(store, state.range(0))).value()};
  while (state.KeepRunning()) {
    Store fresh;
    if (!verify(fresh, certificate).claim) {
      state.SkipWithError("the certificate is rejected");
    }
  }
  state.SetBytesProcessed(state.iterations() * std::ssize(certificate.text));
}
BENCHMARK(verify_negated_table)->Arg(30)->Arg(300)->Arg(3000)->Unit(benchmark::kMillisecond);

void z3_negated_table(benchmark::State& state) {
  Store store;
  const Claim claim = negated_table(store, state.range(0));
  props::Oracle oracle;
  while (state.KeepRunning()) {
    if (!oracle.equivalent(store, claim.left, claim.right, claim.universe)) {
      state.SkipWithError("Z3 refutes the claim");
    }
  }
}
BENCHMARK(z3_negated_table)->Arg(30)->Arg(300)->Arg(3000)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace udl
