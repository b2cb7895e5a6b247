// The three tests of cover, and the T-stable one against a listing of all ground instances.
#include "solver/src/unfolding/subsumption.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "tests/solver/unfolding/compiled.hpp"
#include "tests/support/scale.hpp"

namespace udl::unfolding {
namespace {

enum Covered { Never, OnAllDatabases, ByInstances, AtSight };

/// The weakest test by which the other rules cover the first.
Covered weakest_cover(Store& store, const Program& program) {
  const Limits limits;
  Budget budget(store, limits);
  Subsumption subsumption(program.universe, budget);
  std::vector<Pattern> patterns;
  for (std::size_t i = 1; i < program.rules.size(); ++i) {
    if (const std::optional<Clause> subsumer =
            canonical_clause(store, program.rules[i], calls_none)) {
      patterns.push_back(pattern_of(*subsumer, budget));
      patterns.push_back(pattern_of(*subsumer, budget, Negation::Absent));
    }
  }
  std::vector<const Pattern*> subsumers;
  std::vector<const Pattern*> lenient;
  for (std::size_t i = 0; i < patterns.size(); ++i) {
    (i % 2 == 0 ? subsumers : lenient).push_back(&patterns[i]);
  }
  const std::optional<Clause> clause = canonical_clause(store, program.rules[0], calls_none);
  if (!clause || subsumption.at_sight(*clause, subsumers)) {
    return AtSight;
  }
  if (subsumption.by_instances(*clause, subsumers)) {
    return ByInstances;
  }
  return subsumption.on_all_databases(*clause, subsumers, lenient) ? OnAllDatabases : Never;
}

TEST(Subsumption, FindsWhatEachTestShould) {
  struct Row {
    std::size_t constants;
    const char* rules;
    Covered expected;
  };
  for (const auto& [constants, rules, expected] : std::vector<Row>{
           {0, "p(X) :- e(X, Y), f(Y).  p(X) :- e(X, Z).", AtSight},
           {0, "p(X) :- e(X, Y).  p(X) :- e(X, Z), f(Z).", Never},
           {0, "p(X, X) :- e(X).  p(X, Y) :- e(Y).", AtSight},
           {0, "p(X, Y) :- e(Y).  p(X, X) :- e(X).", Never},
           {1, "p(X, Y) :- e(Y).  p(X, X) :- e(X).", ByInstances},
           // Update sets must be equal: neither a subset nor a superset will do.
           {0, "p :- +e(a), +e(b).  p :- +e(a).", Never},
           {0, "p :- +e(a).  p :- +e(a), +e(b).", Never},
           {0, "p :- +e(X).  p :- +e(X), +e(Y).", AtSight},
           {2, "p :- +e(X), +e(Y).  p :- +e(X).", Never},
           {2, "p :- +e(X), +e(Y), +e(Z).  p :- +e(X), +e(Y).", ByInstances},
           {3, "p :- +e(X), +e(Y), +e(Z).  p :- +e(X), +e(Y).", Never},
           // Inconsistent instances need no cover.
           {0, "p(X) :- +e(X), -e(X).", AtSight},
           {1, "p(X) :- +e(X), -e(Y).", ByInstances},
           {2, "p(X) :- +e(X), -e(Y).", Never},
           {0, "p(X, Y) :- +e(X), -e(Y).  p(X, Y) :- +e(X), -e(Y), X != Y.", AtSight},
           {2, "p :- X != Y, Y != Z, X != Z.", ByInstances},
           {3, "p :- X != Y, Y != Z, X != Z.", Never},
           {0, "p(X) :- e(X).  p(a) :- e(a).  p(X) :- e(X), X != a.", ByInstances},
           {2, "p(X) :- e(X).  p(1) :- e(1).  p(2) :- e(2).", ByInstances},
           {3, "p(X) :- e(X).  p(1) :- e(1).  p(2) :- e(2).", Never},
           // A variable of a subsumer may need a constant that the instance does not mention.
           {3, "p(X, Y) :- true.  p(X, Y) :- Z != X, Z != Y.", ByInstances},
           {2, "p(X, Y) :- true.  p(X, Y) :- Z != X, Z != Y.", Never},
           // Once X is 2, Y no longer occurs, and the case looks like the one that it came from.
           {2, "p(X, Y1) :- (X != 1 ; Y != 1), e(Z), e(W).  p(1, Y) :- true.", Never},
           {0, "p(X) :- e(X).  p(X) :- e(X), f(X).  p(X) :- not f(X).", OnAllDatabases},
           {0, "p :- e(X, Y), e(Y, Z), f(X), not f(Z).  p :- e(X, Y), f(X), not f(Y).",
            OnAllDatabases},
           {0, "p(X) :- e(X).  p(X) :- e(X), f(X).  p(X) :- not f(X), not g(X).", Never},
       }) {
    Store store;
    EXPECT_EQ(weakest_cover(store, parse_program(store, over(constants, rules))), expected)
        << over(constants, rules);
  }
}

struct Instance {
  Term head;
  std::set<Term> updates;
  std::set<Term> literals;
};

void add_if_consistent(Store& store, Term head, const Body& body,
                       std::vector<Instance>& instances) {
  Instance instance{
      head, {body.updates.begin(), body.updates.end()}, {body.atoms.begin(), body.atoms.end()}};
  for (const Term test : store.conjuncts(body.test)) {
    const Term negated = store.children(test)[0];
    if (store.kind(negated) == Kind::Atom && !instance.literals.contains(negated)) {
      instance.literals.insert(test);
    } else if (store.kind(negated) == Kind::Atom ||
               store.children(negated)[0] == store.children(negated)[1]) {
      return;
    }
  }
  std::set<Term> updated;
  for (const Term update : instance.updates) {
    if (!updated.insert(updated_atom(store, update)).second) {
      return;
    }
  }
  instances.push_back(instance);
}

void list_instances(Store& store, const Rule& rule, const Universe& universe,
                    std::vector<Instance>& instances) {
  const std::vector<Term> variables = free_variables(store, parts_of(rule));
  if (variables.empty()) {
    add_if_consistent(store, rule.head, rule.body, instances);
    return;
  }
  for (const Symbol constant : universe.constants()) {
    const Substitution value{{variables[0], as_constant(constant)}};
    list_instances(store,
                   {substitute(store, rule.head, value), substitute(store, rule.body, value)},
                   universe, instances);
  }
}

bool is_covered_by_listing(Store& store, const Program& program) {
  std::vector<Instance> own;
  std::vector<Instance> others;
  for (const Rule& rule : program.rules) {
    list_instances(store, rule, program.universe, &rule == program.rules.data() ? own : others);
  }
  return std::all_of(own.begin(), own.end(), [&](const Instance& instance) {
    return std::any_of(others.begin(), others.end(), [&](const Instance& other) {
      return other.head == instance.head && other.updates == instance.updates &&
             std::includes(instance.literals.begin(), instance.literals.end(),
                           other.literals.begin(), other.literals.end());
    });
  });
}

/// Each `?` becomes a variable or a constant. The rules share a kind of update, and the first is
/// the longest, or few would be covered.
std::string random_rules(std::mt19937& random) {
  const auto pick = [&](const std::vector<std::string>& items) {
    return items[random() % items.size()];
  };
  const std::string update = pick({"true", "true", "+u(?)", "+u(?), -u(?)", "+u(?), +u(?)"});
  std::string text;
  for (std::size_t rule = 0; rule < 5; ++rule) {
    text += "p(?) :- " + update;
    for (std::size_t count = rule == 0 ? 4 : 1 + random() % 2; count > 0; --count) {
      text += ", " + pick({"e(?, ?)", "e(?, ?)", "e(?, ?)", "f(?)", "not f(?)", "? != ?"});
    }
    text += ". ";
  }
  for (std::size_t at = text.find('?'); at != std::string::npos; at = text.find('?')) {
    text.replace(at, 1, pick({"X", "X", "Y", "Y", "Z", "Z", "W", "1"}));
  }
  return text;
}

TEST(Subsumption, AgreesWithAListingOfAllInstances) {
  std::mt19937 random(1);
  std::vector<std::size_t> seen(AtSight + 1);
  const std::size_t cases = test::scaled(1500);
  for (std::size_t i = 0; i < cases; ++i) {
    Store store;
    const std::string text = over(2 + i % 2, random_rules(random));
    const Program program = parse_program(store, text);
    const Covered covered = weakest_cover(store, program);
    ASSERT_EQ(covered >= ByInstances, is_covered_by_listing(store, program)) << text;
    ++seen[covered];
  }
  EXPECT_GT(seen[Never], cases / 10);
  EXPECT_GT(seen[ByInstances], cases / 30);
}

}  // namespace
}  // namespace udl::unfolding
