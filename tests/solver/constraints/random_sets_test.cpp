// Random formulas with sets, links and quantifiers, against their truth tables.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <string>
#include <vector>

#include "tests/solver/constraints/truth_table.hpp"
#include "tests/support/scale.hpp"
#include "udl/solver/constraints.hpp"

namespace udl {
namespace {

using Table = test::TruthTables::Table;
using Texts = std::vector<std::string>;

const Texts range_ends{"-9223372036854775808", "-9223372036854775807", "0", "1", "2", "3",
                       "9223372036854775806",  "9223372036854775807"};
// Three variables need three values from each stretch that no formula can split.
const Texts between_ends{"-9223372036854775806", "-2", "-1", "4", "5", "9223372036854775805"};
const Texts never_named{"a", "b", "c"};

struct World {
  /// What formulas may name. It is the universe, if that is finite.
  Texts constants;
  bool is_finite;

  [[nodiscard]] Texts values() const {
    Texts all = constants;
    if (!is_finite) {
      for (const Texts& more : {range_ends, between_ends, never_named}) {
        std::copy_if(
            more.begin(), more.end(), std::back_inserter(all),
            [&](const std::string& next) { return std::ranges::count(constants, next) == 0; });
      }
    }
    return all;
  }
};

class RandomSets : public testing::TestWithParam<World> {
 protected:
  std::size_t below(std::size_t count) { return random_() % count; }
  std::string one_of(const Texts& texts) { return texts[below(texts.size())]; }
  std::string variable() { return one_of({"X", "Y", "Z"}); }

  std::string set(const Texts& ends) {
    Texts members(below(4));
    for (std::string& member : members) {
      member = one_of(below(2) == 0 ? GetParam().constants : ends);
      if (std::ranges::count(ends, member) > 0 && below(3) > 0) {
        member += ".." + one_of(ends);
      }
    }
    return fmt::format("{{{}}}", fmt::join(members, ", "));
  }

  std::string literal() {
    const std::string left = below(20) == 0 ? one_of(GetParam().constants) : variable();
    if (with_sets_ && below(2) == 0) {
      const std::string sign = one_of({" in ", " not in "});
      return left + sign + set(range_ends);
    }
    const std::string sign = one_of({" = ", " != "});
    return left + sign + (with_links_ && below(2) == 0 ? variable() : one_of(GetParam().constants));
  }

  std::string formula(std::size_t depth) {
    if (depth == 0) {
      return literal();
    }
    if (below(5) == 0) {
      const std::string prefix = below(3) == 0 ? "not" : one_of({"exists ", "forall "});
      const std::string bound = prefix == "not" ? "" : variable();
      return fmt::format("{}{} ({})", prefix, bound, formula(depth - 1));
    }
    Texts operands(2 + below(3));
    std::ranges::generate(operands, [&] { return formula(depth - 1); });
    return fmt::format("({})", fmt::join(operands, depth % 2 == 0 ? " ; " : ", "));
  }

  std::string given() {
    Texts conjuncts{"true"};
    if (with_sets_) {
      const std::size_t style = below(4);
      for (const char* name : {"X", "Y", "Z"}) {
        if (style > 1 || (style == 1 && below(2) == 0)) {
          const std::string first = one_of(GetParam().constants);
          conjuncts.push_back(fmt::format("({0} = {1} ; {0} in {2} ; {0} in 0..{3})", name, first,
                                          set({"0", "1", "2", "3"}), style - 1));
        }
      }
      conjuncts.push_back(below(3) == 0 ? formula(2) : "true");
    }
    return fmt::to_string(fmt::join(conjuncts, ", "));
  }

  void for_each_case(std::size_t cases, const auto& check) {
    const Universe universe =
        GetParam().is_finite
            ? parse_universe(store_, fmt::to_string(fmt::join(GetParam().constants, ", ")))
            : Universe();
    for (std::size_t i = 0; i < test::scaled(cases) && !HasFailure(); ++i) {
      with_sets_ = below(4) > 0;
      with_links_ = below(3) > 0;
      const std::string domains = given();
      const std::string text = formula(1 + below(3));
      SCOPED_TRACE(fmt::format("'{}' --given '{}'", text, domains));
      check(Background(store_, domains, universe), parse_constraint(store_, text));
    }
  }

  void expect_right(Term result, Disjuncts kind, const Table& meant, const Table& given) {
    SCOPED_TRACE(to_string(store_, result));
    EXPECT_TRUE((tables_.of(result) & given) == (meant & given));
    EXPECT_TRUE(with_sets_ || to_string(store_, result).find(" in ") == std::string::npos);
    Table once;
    Table twice;
    for (const Term disjunct : store_.disjuncts(result)) {
      EXPECT_TRUE((tables_.of(disjunct) & given).any()) << "a disjunct has no solution";
      twice |= once & tables_.of(disjunct);
      once |= tables_.of(disjunct);
    }
    if (kind == Disjuncts::Disjoint) {
      EXPECT_TRUE(twice.none()) << "two disjuncts overlap";
      return;
    }
    for (const Term disjunct : store_.disjuncts(result)) {
      EXPECT_TRUE((tables_.of(disjunct) & given & ~twice).any()) << "a disjunct can be dropped";
      for (const Term dropped : store_.conjuncts(disjunct)) {
        std::vector<Term> rest = store_.conjuncts(disjunct);
        std::erase(rest, dropped);
        EXPECT_TRUE((tables_.of(store_.conjunction(rest)) & given & ~meant).any())
            << to_string(store_, dropped) << " can be dropped";
      }
    }
  }

  /// Some of X, Y and Z. The others are hidden in the tables.
  std::vector<Term> some_variables(const std::vector<Table*>& tables) {
    std::vector<Term> kept;
    for (const Term next : parse_variables(store_, "X, Y, Z")) {
      if (below(3) > 0) {
        kept.push_back(next);
        continue;
      }
      for (Table* const table : tables) {
        *table = tables_.for_some(next, *table);
      }
    }
    return kept;
  }

  bool has_any_of(const Texts& values, const std::vector<Term>& variables, const Table& table) {
    return !GetParam().is_finite && std::ranges::any_of(variables, [&](Term next) {
      return std::ranges::any_of(values, [&](const std::string& value) {
        return (table & tables_.where(next, value)).any();
      });
    });
  }

  std::mt19937 random_{2001};
  bool with_sets_ = true;
  bool with_links_ = true;
  Store store_;
  test::TruthTables tables_{store_, GetParam().values()};
};

TEST_P(RandomSets, NegIsRight) {
  for_each_case(400, [&](const Background& background, Term formula) {
    for (const Disjuncts kind : {Disjuncts::Minimal, Disjuncts::Disjoint}) {
      expect_right(background.neg(formula, kind), kind, ~tables_.of(formula),
                   tables_.of(background.given()));
    }
  });
}

TEST_P(RandomSets, ProjectIsRight) {
  for_each_case(400, [&](const Background& background, Term formula) {
    Table given = tables_.of(background.given());
    Table meant = given & tables_.of(formula);
    const std::vector<Term> onto = some_variables({&given, &meant});
    for (const Disjuncts kind : {Disjuncts::Minimal, Disjuncts::Disjoint}) {
      const Term result = background.project(formula, onto, kind);
      expect_right(result, kind, meant, given);
      for (const Term mentioned : store_.free_variables(result)) {
        EXPECT_EQ(std::ranges::count(onto, mentioned), 1);
      }
    }
  });
}

TEST_P(RandomSets, AWitnessIsFoundIfThereIsOne) {
  for_each_case(400, [&](const Background& background, Term formula) {
    // Several conjuncts make the search go back on itself.
    const Term hard =
        store_.conjunction({formula, parse_constraint(store_, this->formula(2)),
                            store_.negation(parse_constraint(store_, this->formula(2)))});
    SCOPED_TRACE(to_string(store_, hard));
    const Table meant = tables_.of(background.given()) & tables_.of(hard);
    const std::optional<Term> values = background.witness(hard);
    ASSERT_EQ(values.has_value(), meant.any());
    if (values) {
      EXPECT_TRUE(tables_.of(*values).any()) << to_string(store_, *values);
      EXPECT_TRUE((tables_.of(*values) & ~meant).none()) << to_string(store_, *values);
    }
  });
}

TEST_P(RandomSets, SolutionsAreCounted) {
  for_each_case(400, [&](const Background& background, Term formula) {
    Table meant = tables_.of(background.given()) & tables_.of(formula);
    const std::vector<Term> onto = some_variables({&meant});
    if (has_any_of(never_named, onto, meant)) {
      EXPECT_THROW(std::ignore = background.solutions(formula, onto), InputError);
    } else if (has_any_of(between_ends, onto, meant)) {
      EXPECT_GE(std::stod(background.solutions(formula, onto)), 9e18);
    } else {
      std::size_t count = meant.count();
      for (std::size_t i = onto.size(); i < 3; ++i) {
        count /= GetParam().values().size();
      }
      EXPECT_EQ(background.solutions(formula, onto), std::to_string(count));
    }
  });
}

// So many rules go to a diagram although they have no sets.
TEST_P(RandomSets, ManyRulesWithoutSetsAreNegated) {
  with_sets_ = false;
  const Texts values = GetParam().values();
  const Texts named(values.begin(), values.end() - (GetParam().is_finite ? 0 : 3));
  for (std::size_t i = 0; i < test::scaled(30); ++i) {
    Texts rules(120);
    for (std::string& rule : rules) {
      rule = "true";
      const std::size_t wildcard = below(5);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const char* const sign = below(30) == 0 ? "!=" : "=";
        rule += axis == wildcard ? "" : fmt::format(", {} {} {}", "XYZ"[axis], sign, one_of(named));
      }
    }
    const Term formula = parse_constraint(store_, fmt::to_string(fmt::join(rules, " ; ")));
    const Universe universe = GetParam().is_finite
                                  ? parse_universe(store_, fmt::to_string(fmt::join(named, ", ")))
                                  : Universe();
    for (const Term result :
         {neg(store_, formula, universe), Background(store_, truth, universe).neg(formula)}) {
      expect_right(result, Disjuncts::Minimal, ~tables_.of(formula), tables_.of(truth));
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    Universes, RandomSets,
    testing::Values(World{{"p", "q", "01", "1", "2"}, false}, World{{"p"}, true},
                    World{{"p", "1"}, true}, World{{"0", "1", "2"}, true},
                    World{{"p", "q", "-1", "0", "1", "3", "4", "5", "9223372036854775807"}, true}));

}  // namespace
}  // namespace udl
