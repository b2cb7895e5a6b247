// The core against the naive evaluator, on seeded random plans.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>

#include "tests/solver/engine/datalog/plans.hpp"
#include "tests/support/scale.hpp"

namespace udl::datalog::test {
namespace {

/// How constants are numbered decides between arrays and hash tables, and bitmaps and hash sets.
enum class Spacing { Dense, Sparse, DenseWithOutliers };

struct Shape {
  const char* name;
  std::size_t cases;
  std::size_t constants;
  std::size_t most_facts;
  std::size_t least_arity;
  std::size_t most_arity;
  std::size_t variables;
  std::size_t most_atoms;
  /// Whether bodies start with a ring of atoms, which makes most of them cyclic.
  bool has_rings = false;
};

class RandomPlan {
 public:
  RandomPlan(const Shape& shape, std::size_t seed) : shape_(shape), random_(seed) {
    spacing_ = static_cast<Spacing>(below(3));
    for (std::size_t input = 0; input < 3; ++input) {
      add_relation(shape.most_facts);
    }
    for (const std::size_t count = 1 + below(3); strata.size() < count;) {
      add_stratum();
    }
  }

  /// The same plan with each body in another order, and only some relations wanted.
  Plan disguised() {
    Plan plan = builder.plan;
    for (Clause& clause : plan.clauses) {
      std::shuffle(clause.positive.begin(), clause.positive.end(), random_);
    }
    std::shuffle(plan.clauses.begin(), plan.clauses.end(), random_);
    for (Relation& relation : plan.relations) {
      relation.wanted = &relation == &plan.relations.back() || below(4) > 0;
    }
    return plan;
  }

  PlanBuilder builder;
  std::vector<std::vector<std::size_t>> strata;

 private:
  std::size_t below(std::size_t bound) { return random_() % bound; }
  [[nodiscard]] std::size_t relation_count() const { return builder.plan.relations.size(); }

  static std::uint32_t spaced(std::size_t number, Spacing spacing) {
    const bool far =
        spacing == Spacing::Sparse || (spacing == Spacing::DenseWithOutliers && number % 37 == 5);
    return far ? number * 100'003 : number;
  }
  std::uint32_t constant() {
    const bool skewed = below(3) == 0;
    return spaced(below(skewed ? 1 + below(shape_.constants) : shape_.constants), spacing_);
  }
  Term constant_term() { return as_constant(Symbol{constant()}); }
  Term variable(std::size_t number) { return as_variable(static_cast<Symbol>(number)); }
  Term known(const std::vector<Term>& bound) {
    return bound.empty() || below(12) == 0 ? constant_term() : bound[below(bound.size())];
  }

  std::size_t add_relation(std::size_t most_facts) {
    const std::string name = "r" + std::to_string(relation_count());
    const std::size_t arity =
        std::min(shape_.most_arity, shape_.least_arity + below(shape_.most_arity + 1));
    builder.relation(name, arity);
    for (std::size_t count = most_facts - below(most_facts * 3 / 4 + 1); count > 0; --count) {
      Row row(arity);
      std::generate(row.begin(), row.end(), [&] { return constant(); });
      builder.add_fact(name, row);
    }
    return relation_count() - 1;
  }

  template <typename Make>
  Atom atom(std::size_t relation, const Make& make) {
    Atom result{static_cast<RelationId>(relation)};
    result.arguments.resize(builder.plan.relations[relation].arity);
    std::generate(result.arguments.begin(), result.arguments.end(), make);
    return result;
  }

  /// Its first argument is mostly known, which is the only kind of join that is cheap when naive.
  Atom positive_atom(std::vector<Term>& bound) {
    bool first = true;
    return atom(below(relation_count()), [&] {
      const bool joins = std::exchange(first, false) ? below(8) > 0 : below(5) == 0;
      if (bound.size() == shape_.variables || (joins && !bound.empty()) || below(20) == 0) {
        return known(bound);
      }
      return bound.emplace_back(variable(bound.size()));
    });
  }

  /// Each atom shares a variable with the next, and the last with the first.
  void add_ring(Clause& clause, std::vector<Term>& bound) {
    const std::size_t length = 3 + below(shape_.variables - 4);
    while (bound.size() < length) {
      bound.push_back(variable(bound.size()));
    }
    for (std::size_t place = 0; place < length; ++place) {
      std::size_t column = 0;
      Atom link = atom(below(relation_count()), [&] {
        if (column < 2) {
          return bound[(place + column++) % length];
        }
        const bool is_new = bound.size() < shape_.variables && below(2) == 0;
        return is_new ? bound.emplace_back(variable(bound.size())) : known(bound);
      });
      std::shuffle(link.arguments.begin(), link.arguments.end(), random_);
      clause.positive.push_back(link);
    }
  }

  Computation computation(std::vector<Term>& bound) {
    Computation result{.inputs = {known(bound), known(bound)}};
    result.output = below(3) == 0 ? known(bound) : bound.emplace_back(variable(bound.size()));
    result.function = [count = shape_.constants, spacing = spacing_](std::span<const Symbol> in) {
      const std::size_t sum = static_cast<std::size_t>(in[0]) + 2 * static_cast<std::size_t>(in[1]);
      return sum % 7 == 3 ? std::nullopt : std::optional(Symbol{spaced(sum % count, spacing)});
    };
    return result;
  }

  void add_clause(std::size_t head, std::size_t lower_relations) {
    Clause clause;
    std::vector<Term> bound;
    std::size_t atoms = below(30) == 0 ? 0 : 1 + below(shape_.most_atoms);
    if (shape_.has_rings && atoms > 0 && below(4) > 0) {
      add_ring(clause, bound);
      --atoms;
    }
    for (; atoms > 0; --atoms) {
      clause.positive.push_back(positive_atom(bound));
    }
    if (below(8) == 0) {
      clause.computation = computation(bound);
    }
    for (std::size_t unbound = 100; below(4) == 0;) {
      clause.negative.push_back(atom(below(lower_relations), [&] {
        return below(5) == 0 ? variable(unbound++) : known(bound);
      }));
    }
    while (below(5) == 0) {
      clause.different.emplace_back(known(bound), known(bound));
    }
    std::shuffle(bound.begin(), bound.end(), random_);
    std::size_t next = 0;
    clause.head = atom(
        head, [&] { return next < bound.size() && below(8) > 0 ? bound[next++] : known(bound); });
    builder.plan.clauses.push_back(clause);
  }

  void add_stratum() {
    const std::size_t lower_relations = relation_count();
    std::vector<std::size_t>& stratum = strata.emplace_back(1 + below(2));
    for (std::size_t& relation : stratum) {
      relation = add_relation(below(3) == 0 ? shape_.most_facts / 4 : 0);
    }
    for (const std::size_t relation : stratum) {
      for (std::size_t count = 1 + below(3); count > 0; --count) {
        add_clause(relation, lower_relations);
      }
    }
  }

  Shape shape_;
  std::mt19937_64 random_;
  Spacing spacing_{};
};

/// Counts in `generic` the plans that had a generic join.
void expect_model(const Plan& plan, const std::vector<RowSet>& model, std::size_t threads,
                  std::size_t& generic) {
  const Result result = evaluate(plan, {}, threads);
  generic += result.fired[index_of(Optimisation::GenericJoin)] > 0 ? 1U : 0U;
  for (std::size_t relation = 0; relation < plan.relations.size(); ++relation) {
    const RowSet& rows = model[relation];
    ASSERT_TRUE(listed(result.rows[relation]) == (plan.relations[relation].wanted
                                                      ? std::vector<Row>(rows.begin(), rows.end())
                                                      : std::vector<Row>()))
        << "relation " << relation << " on " << threads << " threads has "
        << result.rows[relation].size() << " rows for " << rows.size();
  }
}

class RandomPlans : public testing::TestWithParam<Shape> {};

TEST_P(RandomPlans, HaveTheNaiveModel) {
  const Shape& shape = GetParam();
  const auto effort = static_cast<std::int64_t>(20'000 + 400 * shape.most_facts);
  const std::size_t cases = udl::test::scaled(shape.cases);
  std::size_t seed = 0;
  std::size_t generic = 0;
  for (std::size_t compared = 0; compared < cases; ++seed) {
    ASSERT_LT(seed, 20 * cases + 20) << "the naive evaluator gives up on most plans";
    RandomPlan random(shape, seed);
    if (const auto model = naive_model(random.builder.plan, random.strata, effort)) {
      SCOPED_TRACE("seed " + std::to_string(seed));
      ASSERT_NO_FATAL_FAILURE(expect_model(random.disguised(), *model, 1, generic));
      ASSERT_NO_FATAL_FAILURE(expect_model(random.disguised(), *model, 2 + seed % 2, generic));
      // The seeds go through every set of optimisations.
      Plan plainer = random.disguised();
      plainer.disabled = seed;
      ASSERT_NO_FATAL_FAILURE(expect_model(plainer, *model, 1, generic));
      ++compared;
    }
  }
  EXPECT_GE(generic, shape.has_rings ? cases / 2 : 0);
}

INSTANTIATE_TEST_SUITE_P(Shapes, RandomPlans,
                         testing::Values(Shape{"Tiny", 1500, 4, 8, 0, 3, 5, 4},
                                         Shape{"Wide", 150, 4, 60, 1, 6, 8, 4},
                                         Shape{"LongBodies", 200, 6, 10, 1, 2, 12, 14},
                                         Shape{"Rings", 1500, 4, 14, 1, 4, 8, 3, true},
                                         Shape{"DenseRings", 200, 6, 40, 2, 2, 6, 2, true},
                                         Shape{"Sampled", 30, 40, 400, 1, 3, 5, 5},
                                         Shape{"LargeSets", 10, 70, 2500, 2, 2, 3, 2},
                                         Shape{"ManyKeys", 3, 3000, 4500, 1, 3, 4, 3}),
                         [](const auto& info) { return info.param.name; });

}  // namespace
}  // namespace udl::datalog::test
