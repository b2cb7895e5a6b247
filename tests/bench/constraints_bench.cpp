// Solvability, Comp and Neg, each beside Z3 on the same input. The `Z3/...` row after one of ours
// has the ratio of their times as its counter `times_ours`.
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <z3++.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <memory>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "udl/solver/constraints.hpp"

namespace udl {
namespace {

/// Z3's SMT solver on comparisons, with integers for constants.
class Peer {
 public:
  explicit Peer(const Store& store) : store_(store), solver_(context_, z3::solver::simple()) {
    solver_.set("timeout", timeout_ms);
  }

  z3::expr translate(Term term) {
    if (is_constant(term)) {
      return context_.int_val(static_cast<unsigned>(symbol_of(term)));
    }
    if (is_variable(term)) {
      return context_.int_const(std::string(store_.text(symbol_of(term))).c_str());
    }
    z3::expr_vector parts(context_);
    for (const Term child : store_.children(term)) {
      parts.push_back(translate(child));
    }
    switch (store_.kind(term)) {
      case Kind::Equal:
        return parts[0] == parts[1];
      case Kind::Not:
        return !parts[0];
      default:
        return store_.kind(term) == Kind::And ? z3::mk_and(parts) : z3::mk_or(parts);
    }
  }

  z3::check_result check(const z3::expr& formula) {
    solver_.push();
    solver_.add(formula);
    const z3::check_result result = solver_.check();
    solver_.pop();
    return result;
  }

 private:
  static constexpr unsigned timeout_ms = 10'000;

  const Store& store_;
  z3::context context_;
  z3::solver solver_;
};

double per_iteration(const benchmark::State& state, std::clock_t spent) {
  return static_cast<double>(spent) / CLOCKS_PER_SEC / static_cast<double>(state.iterations());
}

/// Runs the benchmark's loop, and gives the processor time of one iteration.
template <class Work>
double seconds_each(benchmark::State& state, const Work& work) {
  const std::clock_t start = std::clock();
  for ([[maybe_unused]] const auto iteration : state) {
    work();
  }
  return per_iteration(state, std::clock() - start);
}

/// Random formulas of a given number of literals, in clauses of `width`. As many are solvable as
/// not, so that neither side wins by meeting an early contradiction or an easy model every time.
std::vector<Term> random_formulas(Store& store, std::size_t literals, std::size_t width) {
  constexpr std::size_t literals_in_all = 12'288;
  const std::size_t each_kind = std::max<std::size_t>(literals_in_all / literals / 2, 16);
  std::mt19937 random(2001);
  std::array<std::size_t, 2> taken{};
  std::vector<Term> formulas;
  // Fewer variables make a formula less likely to be solvable. This walks to where half are.
  std::size_t variables = 2 + literals / (2 * width * width);
  const auto variable = [&] { return store.variable(fmt::format("X{}", random() % variables)); };
  while (formulas.size() < 2 * each_kind) {
    std::set<Term> used;
    std::vector<Term> clauses;
    std::vector<Term> clause;
    while (used.size() < literals) {
      const Term left = variable();
      const Term right = random() % 3 == 0
                             ? store.constant(fmt::format("c{}", random() % (2 + literals / 6)))
                             : variable();
      const Term literal =
          random() % 2 == 0 ? store.equal(left, right) : store.not_equal(left, right);
      if (left != right && used.insert(literal).second) {
        clause.push_back(literal);
      }
      if (clause.size() == width) {
        clauses.push_back(store.disjunction(std::exchange(clause, {})));
      }
    }
    const Term formula = store.conjunction(clauses);
    const bool is_solvable = solvable(store, formula);
    if (taken[is_solvable ? 1 : 0]++ < each_kind) {
      formulas.push_back(formula);
    }
    const std::size_t step = 1 + variables / 16;
    variables = is_solvable ? std::max<std::size_t>(variables - step, 3) : variables + step;
  }
  return formulas;
}

template <std::size_t width>
double solve_formulas(benchmark::State& state) {
  Store store;
  const std::vector<Term> formulas =
      random_formulas(store, static_cast<std::size_t>(state.range(0)), width);
  // An iteration takes them all, since they differ in how hard they are.
  state.counters["formulas"] = static_cast<double>(formulas.size());
  return seconds_each(state, [&] {
    for (const Term formula : formulas) {
      benchmark::DoNotOptimize(solvable(store, formula));
    }
  });
}

template <std::size_t width>
double solve_formulas_by_z3(benchmark::State& state) {
  Store store;
  Peer peer(store);
  std::vector<std::pair<z3::expr, z3::check_result>> formulas;
  for (const Term formula :
       random_formulas(store, static_cast<std::size_t>(state.range(0)), width)) {
    formulas.emplace_back(peer.translate(formula), solvable(store, formula) ? z3::sat : z3::unsat);
  }
  return seconds_each(state, [&] {
    for (const auto& [formula, ours] : formulas) {
      if (peer.check(formula) != ours) {
        state.SkipWithError("Z3 disagrees or gave up");
        return;
      }
    }
  });
}

/// Pairwise different variables, over one constant too few.
struct Pigeons {
  explicit Pigeons(std::int64_t count) {
    std::vector<Term> literals;
    std::vector<Symbol> constants;
    for (std::int64_t i = 0; i < count; ++i) {
      const Term pigeon = store.variable(fmt::format("X{}", i));
      for (std::int64_t j = 0; j < i; ++j) {
        literals.push_back(store.not_equal(pigeon, store.variable(fmt::format("X{}", j))));
        constants.push_back(store.intern(fmt::format("c{}", j)));
      }
    }
    formula = store.conjunction(literals);
    universe = Universe::finite(constants);
  }

  Store store;
  Term formula;
  Universe universe;
};

double refute_pigeons(benchmark::State& state) {
  Pigeons pigeons(state.range(0));
  return seconds_each(state, [&] {
    if (solvable(pigeons.store, pigeons.formula, pigeons.universe)) {
      state.SkipWithError("found a solution");
    }
  });
}

double refute_pigeons_by_z3(benchmark::State& state) {
  Pigeons pigeons(state.range(0));
  Store& store = pigeons.store;
  std::vector<Term> conjuncts{pigeons.formula};
  for (const Term variable : store.free_variables(pigeons.formula)) {
    std::vector<Term> values;
    for (const Symbol constant : pigeons.universe.constants()) {
      values.push_back(store.equal(variable, as_constant(constant)));
    }
    conjuncts.push_back(store.disjunction(values));
  }
  Peer peer(store);
  const z3::expr formula = peer.translate(store.conjunction(conjuncts));
  return seconds_each(state, [&] {
    state.SetLabel(peer.check(formula) == z3::unsat ? ""
                                                    : "gave up, so the ratio is a lower bound");
  });
}

/// Random pairs, about four for each first constant.
struct Pairs {
  explicit Pairs(std::int64_t count) : variables{store.variable("X"), store.variable("Y")} {
    std::mt19937 random(2001);
    const auto value = [&](Term variable) {
      const auto number = random() % static_cast<std::size_t>(count / 4);
      return store.equal(variable, store.constant(fmt::format("c{}", number)));
    };
    std::vector<Term> disjuncts;
    for (std::int64_t i = 0; i < count; ++i) {
      disjuncts.push_back(store.conjunction({value(variables[0]), value(variables[1])}));
      facts.push_back({disjuncts.back()});
    }
    formula = store.disjunction(disjuncts);
  }

  Store store;
  std::vector<Term> variables;
  std::vector<Answer> facts;
  Term formula;
};

template <class Operation>
double complement_pairs(benchmark::State& state, const Operation& operation) {
  std::optional<Pairs> pairs;
  Term result = truth;
  std::clock_t spent = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    // A store that has the result's terms already would flatter all but the first iteration.
    state.PauseTiming();
    pairs.emplace(state.range(0));
    state.ResumeTiming();
    const std::clock_t start = std::clock();
    result = operation(*pairs);
    spent += std::clock() - start;
  }
  std::size_t literals = 0;
  for (const Term disjunct : pairs->store.disjuncts(result)) {
    literals += pairs->store.conjuncts(disjunct).size();
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["literals"] = static_cast<double>(literals);
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
  return per_iteration(state, spent);
}

double comp_of_pairs(benchmark::State& state) {
  return complement_pairs(state, [](Pairs& p) { return comp(p.store, p.variables, p.facts); });
}

double neg_of_pairs(benchmark::State& state) {
  return complement_pairs(state, [](Pairs& p) { return neg(p.store, p.formula); });
}

/// Z3 has no operator like Neg, so it only checks that ours is right.
double check_neg_by_z3(benchmark::State& state) {
  Pairs pairs(state.range(0));
  Peer peer(pairs.store);
  const z3::expr agree =
      peer.translate(pairs.formula) == peer.translate(neg(pairs.store, pairs.formula));
  return seconds_each(state, [&] {
    const z3::check_result result = peer.check(agree);
    state.SetLabel(result == z3::unknown ? "gave up, so the ratio is a lower bound" : "");
    if (result == z3::sat) {
      state.SkipWithError("Z3 disagrees");
    }
  });
}

using Measure = double (*)(benchmark::State&);

/// Registers our row, and the peer's after it.
void add_rows(const std::string& name, Measure ours, Measure peer, std::int64_t size,
              benchmark::TimeUnit unit) {
  const auto our_seconds = std::make_shared<double>(0);
  const auto our_row = [=](benchmark::State& state) { *our_seconds = ours(state); };
  const auto peer_row = [=](benchmark::State& state) {
    const double seconds = peer(state);
    if (*our_seconds > 0) {
      state.counters["times_ours"] = seconds / *our_seconds;
    }
  };
  benchmark::RegisterBenchmark(name.c_str(), our_row)->Arg(size)->Unit(unit);
  if (peer != nullptr) {
    benchmark::RegisterBenchmark(("Z3/" + name).c_str(), peer_row)->Arg(size)->Unit(unit);
  }
}

[[maybe_unused]] const bool registered = [] {
  // These go first, so that the peak memory is theirs and not Z3's.
  for (const std::int64_t pairs : {10'000, 100'000}) {
    add_rows("comp", comp_of_pairs, nullptr, pairs, benchmark::kMillisecond);
    add_rows("neg", neg_of_pairs, nullptr, pairs, benchmark::kMillisecond);
  }
  add_rows("neg", neg_of_pairs, check_neg_by_z3, 1000, benchmark::kMillisecond);
  for (const std::int64_t literals : {12, 50, 500}) {
    add_rows("solvable", solve_formulas<1>, solve_formulas_by_z3<1>, literals,
             benchmark::kMicrosecond);
  }
  for (const std::int64_t literals : {50, 500}) {
    add_rows("solvable_disjunctions", solve_formulas<2>, solve_formulas_by_z3<2>, literals,
             benchmark::kMicrosecond);
  }
  for (const std::int64_t pigeons : {8, 20}) {
    add_rows("pigeons", refute_pigeons, refute_pigeons_by_z3, pigeons, benchmark::kMicrosecond);
  }
  return true;
}();

}  // namespace
}  // namespace udl
