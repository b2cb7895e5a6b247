// Sets as terms: one term for the same members, their syntax, and where they are refused.
#include "kernel/internal/sets.hpp"

#include <gmock/gmock.h>

#include <string>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "udl/kernel/latex.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

Term set_written(Store& store, const std::string& text) {
  return store.children(parse_formula(store, "X in " + text))[1];
}

auto is_refused_with(const std::string& words) {
  return testing::ThrowsMessage<InputError>(testing::HasSubstr(words));
}

TEST(SetTerms, ArePrintedInOneForm) {
  for (const auto& [text, printed] : std::initializer_list<std::pair<const char*, const char*>>{
           {"X in {b, 10, a, 9, b, -1}", "X in {-1, 9..10, a, b}"},
           {"X in {1..3, 4..6, 2..5}", "X in 1..6"},
           {"X not in {3..1}", "X not in {}"},
           {"not X in 5 .. 5", "X not in {5}"},
           {"X in {\"7\", 07, -0, 9223372036854775808}", "X in {7, -0, 07, 9223372036854775808}"},
           {"X in {0..9223372036854775807, -9223372036854775808..-1, 9223372036854775807}",
            "X in -9223372036854775808..9223372036854775807"},
           {"Y = a, X in 10..11, X in 9..20, X in -3..0, X in -20..0",
            "X in -20..0, X in -3..0, X in 9..20, X in 10..11, Y = a"},
           {"in in {in}", "in in {in}"},
           {"not in, not not in(X), in = in", "in = in, not in, not not in(X)"}}) {
    Store store;
    const Term formula = parse_formula(store, text);
    EXPECT_EQ(to_string(store, formula), printed);
    EXPECT_EQ(parse_formula(store, printed), formula);
  }
}

TEST(SetTerms, AreBuiltAndRead) {
  Store store;
  const Term set = set_written(store, "{a, 1..3, 7}");
  EXPECT_THAT(store.ranges(set), testing::ElementsAre(Range{1, 3}, Range{7, 7}));
  EXPECT_THAT(store.non_integers(set), testing::ElementsAre(store.constant("a")));
  for (const char* member : {"a", "1", "3", "7"}) {
    EXPECT_TRUE(store.contains(set, store.constant(member))) << member;
  }
  for (const char* other : {"b", "0", "4", "8", "02", ""}) {
    EXPECT_FALSE(store.contains(set, store.constant(other))) << other;
  }
  const Term variable = store.variable("X");
  EXPECT_EQ(substitute(store, store.not_in(variable, set), {{variable, store.constant("b")}}),
            parse_formula(store, "b not in {a, 1..3, 7}"));
  EXPECT_EQ(to_latex(store, store.not_in(variable, set)), R"(X \notin \{1, \ldots, 3, 7, a\})");
  EXPECT_THROW(store.set({variable}), std::invalid_argument);
  EXPECT_THROW(store.negation(set), std::invalid_argument);
}

TEST(SetTerms, CombineWithoutListing) {
  Store store;
  const Term left = set_written(store, "{a, b, -9223372036854775808..9223372036854775807}");
  const Term right = set_written(store, "{b, c, 0, 5..9223372036854775807}");
  EXPECT_EQ(set_union(store, left, right),
            set_written(store, "{a, b, c, -9223372036854775808..9223372036854775807}"));
  EXPECT_EQ(set_intersection(store, left, right),
            set_written(store, "{b, 0, 5..9223372036854775807}"));
  EXPECT_EQ(set_difference(store, left, right),
            set_written(store, "{a, -9223372036854775808..-1, 1..4}"));
}

TEST(SetTerms, BadOnesAreRefused) {
  Store store;
  for (const char* text : {"a..b", "01..3", "0..9223372036854775808", "{1..Y}"}) {
    EXPECT_THAT([&] { set_written(store, text); }, is_refused_with("the end of a range")) << text;
  }
  EXPECT_THAT([&] { set_written(store, "a"); }, is_refused_with("expected a set"));
  EXPECT_THAT([&] { set_written(store, "{Y}"); }, is_refused_with("expected a constant"));
  EXPECT_THAT([&] { set_written(store, "{a"); }, is_refused_with("expected ',' or '}'"));
}

TEST(SetTerms, AUniverseListsItsRanges) {
  Store store;
  EXPECT_EQ(to_string(store, parse_universe(store, "a, -1..1")), "a, -1, 0, 1");
  EXPECT_THROW(parse_universe(store, "-9223372036854775808..9223372036854775807"), LimitReached);
}

TEST(SetTerms, ProgramsRefuseThem) {
  Store store;
  EXPECT_THAT([&] { parse_program(store, "p(X) :- e(X), (X not in 1..3 ; q)."); },
              is_refused_with("1:18: error: `in` is for constraints"));
  Program program = parse_program(store, "p(X) :- e(X).");
  program.rules[0].body.test = parse_formula(store, "X in 1..3");
  EXPECT_THAT([&] { check_well_formed(store, program, {}); },
              is_refused_with("`in` is for constraints"));
}

}  // namespace
}  // namespace udl
