// A reader who makes each rewrite at its place arrives at the result.
#include "udl/rewrite/trace.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "tests/support/formulas.hpp"

namespace udl::rewrite {
namespace {

/// The formula at the end of the way, if the formula has that way.
std::optional<Term> follow(const Store& store, Term formula,
                           const std::vector<std::string>& place) {
  for (const std::string& turn : place) {
    const Kind kind = store.kind(formula);
    const auto children = store.children(formula);
    const std::string word = turn.substr(0, turn.find(' '));
    const std::string rest = turn.substr(turn.find(' ') + 1);
    if (kind == Kind::Not && turn == "not") {
      formula = children[0];
    } else if (is_quantifier(kind) && word == (kind == Kind::Exists ? "exists" : "forall") &&
               rest == to_string(store, children[0])) {
      formula = children[1];
    } else if (is_junction(kind) && word == (kind == Kind::And ? "conjunct" : "disjunct") &&
               std::stoul(rest) <= children.size()) {
      formula = children[std::stoul(rest) - 1];
    } else {
      return std::nullopt;
    }
  }
  return formula;
}

bool holds_operands(Store& store, Term whole, Term part) {
  return store.conjunction({whole, part}) == whole || store.disjunction({whole, part}) == whole;
}

TEST(Trace, EachRewriteIsAtItsPlaceInWhatTheOneBeforeLeft) {
  const auto property = [](Store& store, Term formula, const Universe& universe) -> std::string {
    Normalization normal(store, formula, universe);
    for (const Rewrite& rewrite : normal.trace()) {
      const auto there = follow(store, formula, rewrite.place);
      if (!there || !holds_operands(store, *there, rewrite.before)) {
        return to_string(store, rewrite.before) + " is not there in " + to_string(store, formula);
      }
      formula = rewrite.whole;
    }
    return formula == normal.result() ? "" : "it ends at " + to_string(store, formula);
  };
  EXPECT_EQ(test::check_formulas({.depth = 3, .atoms = true}, 1000, property), "");
}

}  // namespace
}  // namespace udl::rewrite
