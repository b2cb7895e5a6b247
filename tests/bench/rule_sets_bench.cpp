// Negating policies and firewall lists under their domains, beside Z3 and BuDDy. A peer's row has
// the ratios of its time and its disjuncts to ours, as `times_ours` and `disjuncts_to_ours`.
#include <bdd.h>
#include <benchmark/benchmark.h>
#include <sys/resource.h>
#include <z3++.h>

#include <algorithm>
#include <bit>
#include <cstdint>
#include <ctime>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <vector>

#include "kernel/internal/sets.hpp"
#include "tests/support/rule_sets.hpp"

namespace udl {
namespace {

using test::RuleSets;

struct Workload {
  Store store;
  Term formula = truth;
  Term given = truth;
};

using Maker = std::function<void(Workload&)>;

Maker any_of(std::size_t count, Term (RuleSets::*rule)(), Term (RuleSets::*domains)(),
             unsigned seed = 1) {
  return [=](Workload& made) {
    RuleSets rules(made.store, seed);
    made.formula = rules.any_of(count, rule);
    made.given = domains == nullptr ? truth : (rules.*domains)();
  };
}

Maker first_of(std::size_t count) {
  return [=](Workload& made) {
    RuleSets rules(made.store, 1);
    made.formula = first_match(made.store, rules.packet_list(count));
    made.given = rules.packets();
  };
}

double seconds_since(std::clock_t start) {
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

/// For the peers, each variable is a number from 0: its value, or the place of it in its domain.
class Numbers {
 public:
  explicit Numbers(const Workload& workload) : store_(workload.store) {
    for (const Term domain : store_.conjuncts(workload.given)) {
      const Term set = store_.children(domain)[1];
      std::int64_t next = 0;
      for (const Term name : store_.non_integers(set)) {
        places_[name] = next++;
      }
      const std::int64_t greatest = next > 0 ? next - 1 : store_.ranges(set).back().high;
      bits_[store_.children(domain)[0]] =
          static_cast<int>(std::bit_width(static_cast<std::uint64_t>(greatest)));
    }
  }

  [[nodiscard]] const std::map<Term, int>& bits() const { return bits_; }

  /// Where `X = constant` or `X in S` holds.
  [[nodiscard]] std::vector<Range> ranges(Term literal) const {
    const Term right = store_.children(literal)[1];
    std::vector<Range> found = is_constant(right) ? std::vector<Range>() : store_.ranges(right);
    for (const Term name : is_constant(right) ? std::span(&right, 1) : store_.non_integers(right)) {
      found.push_back({places_.at(name), places_.at(name)});
    }
    return merged(found);
  }

 private:
  const Store& store_;
  std::map<Term, std::int64_t> places_;
  std::map<Term, int> bits_;
};

struct Outcome {
  double disjuncts = 0;
  /// Empty if it finished.
  std::string shortfall{};
};

/// Takes a model of the negation, keeps those of its literals that an unsatisfiable core needs to
/// contradict the formula, and rules that conjunction out.
class Z3Negation {
 public:
  explicit Z3Negation(const Workload& workload) : workload_(workload), numbers_(workload) {}

  Outcome run(double most_seconds) {
    const std::clock_t start = std::clock();
    z3::solver inside(context_, z3::solver::simple());
    z3::solver outside(context_, z3::solver::simple());
    inside.add(translated(workload_.formula));
    const std::vector<z3::expr> tests = literals_;
    outside.add(!translated(workload_.formula));
    inside.add(translated(workload_.given));
    outside.add(translated(workload_.given));
    Outcome outcome;
    for (; is_solvable(outside.check()); ++outcome.disjuncts) {
      if (seconds_since(start) > most_seconds) {
        outcome.shortfall = "stopped early, so the ratios are lower bounds";
        break;
      }
      const z3::model model = outside.get_model();
      z3::expr_vector cube(context_);
      for (const z3::expr& test : tests) {
        cube.push_back(model.eval(test, true).is_true() ? test : !test);
      }
      if (is_solvable(inside.check(cube))) {
        throw std::logic_error("a model of the negation satisfies the formula");
      }
      outside.add(!z3::mk_and(inside.unsat_core()));
    }
    return outcome;
  }

 private:
  static bool is_solvable(z3::check_result result) {
    if (result == z3::unknown) {
      throw std::runtime_error("Z3 cannot tell");
    }
    return result == z3::sat;
  }

  z3::expr translated(Term formula) {
    if (const auto known = known_.find(formula); known != known_.end()) {
      return known->second;
    }
    const Store& store = workload_.store;
    const Kind kind = store.kind(formula);
    z3::expr_vector parts(context_);
    if (kind == Kind::Equal || kind == Kind::In) {
      const z3::expr number =
          context_.int_const(to_string(store, store.children(formula)[0]).c_str());
      for (const auto [low, high] : numbers_.ranges(formula)) {
        parts.push_back(number >= context_.int_val(low) && number <= context_.int_val(high));
      }
      return known_.emplace(formula, literals_.emplace_back(z3::mk_or(parts))).first->second;
    }
    for (const Term child : store.children(formula)) {
      parts.push_back(translated(child));
    }
    const z3::expr joined = kind == Kind::Or ? z3::mk_or(parts) : z3::mk_and(parts);
    return known_.emplace(formula, kind == Kind::Not ? !joined : joined).first->second;
  }

  const Workload& workload_;
  Numbers numbers_;
  z3::context context_;
  std::map<Term, z3::expr> known_;
  std::vector<z3::expr> literals_;
};

/// A BDD over the bits of the numbers, the most significant first. BuDDy must be running.
class BuddyNegation {
 public:
  explicit BuddyNegation(const Workload& workload) : workload_(workload), numbers_(workload) {
    // The attributes come by rising size, and of a packet's fields the destination before the
    // source.
    std::vector<Term> variables = workload.store.free_variables(workload.given);
    std::ranges::stable_sort(variables, {}, [this](Term next) { return numbers_.bits().at(next); });
    for (const Term variable : variables) {
      first_bits_[variable] = bdd_extvarnum(numbers_.bits().at(variable));
    }
  }

  Outcome run() {
    const bdd given = translated(workload_.given);
    const bdd negation = !translated(workload_.formula);
    // Whichever has fewer paths: the domains as they are, or as what is free to choose.
    const bdd exact = negation & given;
    const bdd simplified = bdd_simplify(negation, given);
    const bdd result = bdd_pathcount(simplified) < bdd_pathcount(exact) ? simplified : exact;
    const double paths = bdd_pathcount(result);
    if (paths > most_paths_listed) {
      return {paths, "too many paths to list, so they were only counted"};
    }
    bdd_allsat(result, [](char* path, int) { benchmark::DoNotOptimize(path); });
    return {paths};
  }

 private:
  static constexpr double most_paths_listed = 1e8;

  bdd at_least(Term variable, std::int64_t bound) {
    const int bits = numbers_.bits().at(variable);
    bdd result = bound >> bits == 0 ? bddtrue : bddfalse;
    for (int bit = 0; bit < bits && bound >> bits == 0; ++bit) {
      const bdd is_set = bdd_ithvar(first_bits_.at(variable) + bits - 1 - bit);
      result = (bound >> bit) % 2 == 1 ? is_set & result : is_set | result;
    }
    return result;
  }

  bdd translated(Term formula) {
    if (const auto known = known_.find(formula); known != known_.end()) {
      return known->second;
    }
    const Kind kind = workload_.store.kind(formula);
    const auto children = workload_.store.children(formula);
    bdd result = bddfalse;
    if (kind == Kind::Equal || kind == Kind::In) {
      for (const auto [low, high] : numbers_.ranges(formula)) {
        result |= at_least(children[0], low) - at_least(children[0], high + 1);
      }
    } else {
      result = kind == Kind::Not ? !translated(children[0]) : joined(kind, children);
    }
    return known_[formula] = result;
  }

  /// In halves, as ours does.
  bdd joined(Kind kind, std::span<const Term> operands) {
    if (operands.size() <= 1) {
      const bdd neutral = kind == Kind::And ? bddtrue : bddfalse;
      return operands.empty() ? neutral : translated(operands[0]);
    }
    const bdd early = joined(kind, operands.first(operands.size() / 2));
    const bdd late = joined(kind, operands.subspan(operands.size() / 2));
    return kind == Kind::And ? early & late : early | late;
  }

  const Workload& workload_;
  Numbers numbers_;
  std::map<Term, int> first_bits_;
  std::map<Term, bdd> known_;
};

Outcome negate_by_buddy(Workload& workload, double /*our_seconds*/) {
  constexpr int nodes = 1 << 20;
  bdd_init(nodes, nodes / 4);
  bdd_setmaxincrease(8 * nodes);
  bdd_setcacheratio(4);
  bdd_gbc_hook(nullptr);
  Outcome outcome = BuddyNegation(workload).run();
  bdd_done();
  return outcome;
}

Outcome negate_by_z3(Workload& workload, double our_seconds) {
  constexpr double longest_ratio = 150;
  constexpr double least_seconds = 10;
  return Z3Negation(workload).run(std::max(least_seconds, longest_ratio * our_seconds));
}

/// Runs the benchmark's loop, each time on a new store, and gives the processor time of one turn.
double seconds_each(benchmark::State& state, const Maker& make,
                    const std::function<Outcome(Workload&)>& negate) {
  double seconds = 0;
  for ([[maybe_unused]] const auto iteration : state) {
    state.PauseTiming();
    Workload workload;
    make(workload);
    state.ResumeTiming();
    const std::clock_t start = std::clock();
    const Outcome outcome = negate(workload);
    seconds += seconds_since(start);
    state.counters["disjuncts"] = outcome.disjuncts;
    state.SetLabel(outcome.shortfall);
  }
  return seconds / static_cast<double>(state.iterations());
}

struct Row {
  std::string name;
  Maker make;
  Disjuncts kind = Disjuncts::Minimal;
  bool has_peers = true;
  double our_seconds = 0;
  double our_disjuncts = 0;
};

void run_ours(benchmark::State& state, Row& row) {
  row.our_seconds = seconds_each(state, row.make, [&](Workload& workload) {
    const Limits limits =
        row.kind == Disjuncts::Disjoint ? Limits{.max_size = 10'000'000} : Limits();
    const Term result =
        Background(workload.store, workload.given, {}, limits).neg(workload.formula, row.kind);
    return Outcome{static_cast<double>(workload.store.disjuncts(result).size())};
  });
  row.our_disjuncts = state.counters["disjuncts"];
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  state.counters["peak_MB"] = static_cast<double>(usage.ru_maxrss) / 1024;
}

void run_peer(benchmark::State& state, const Row& row, Outcome (*negate)(Workload&, double)) {
  const double seconds = seconds_each(
      state, row.make, [&](Workload& workload) { return negate(workload, row.our_seconds); });
  if (row.our_seconds > 0) {
    state.counters["times_ours"] = seconds / row.our_seconds;
    state.counters["disjuncts_to_ours"] = state.counters["disjuncts"] / row.our_disjuncts;
  }
}

std::vector<Row> all_rows() {
  const auto policy = [](std::size_t count) {
    return any_of(count, &RuleSets::policy_rule, &RuleSets::attributes);
  };
  const auto firewall = [](std::size_t count) {
    return any_of(count, &RuleSets::packet_rule, &RuleSets::packets);
  };
  std::vector<Row> rows{{"policy-100", policy(100)},
                        {"firewall-1000", firewall(1000)},
                        {"first-1000", first_of(1000)},
                        {"policy-1000/disjoint", policy(1000), Disjuncts::Disjoint},
                        {"firewall-10000/disjoint", firewall(10'000), Disjuncts::Disjoint},
                        {"first-10000/disjoint", first_of(10'000), Disjuncts::Disjoint, false}};
  for (unsigned seed = 1; seed <= 10; ++seed) {
    rows.push_back({"loose-100/" + std::to_string(seed),
                    any_of(100, &RuleSets::loose_rule, nullptr, seed), Disjuncts::Minimal, false});
  }
  return rows;
}

[[maybe_unused]] const bool registered = [] {
  static std::vector<Row> rows = all_rows();
  // Ours go first, so that the peak memory is not a peer's.
  for (Row& row : rows) {
    benchmark::RegisterBenchmark(row.name.c_str(), run_ours, std::ref(row))
        ->Unit(benchmark::kMillisecond);
  }
  for (const auto& [peer, negate] :
       {std::pair("Z3/", &negate_by_z3), {"BuDDy/", &negate_by_buddy}}) {
    for (const Row& row : rows) {
      if (row.has_peers) {
        benchmark::RegisterBenchmark((peer + row.name).c_str(), run_peer, std::cref(row), negate)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  return true;
}();

}  // namespace
}  // namespace udl
