#include "udl/props/cases.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/features.hpp"
#include "solver/internal/dependencies.hpp"
#include "tests/support/scale.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props {
namespace {

std::string case_text(const Case& subject) { return to_string(*subject.store, subject.program); }

Features features_of(const Case& subject) {
  return {subject, reference(*subject.store, subject.program, subject.goal())};
}

/// The share of `count` cases for which `has` holds.
double share(const CaseOptions& options, std::size_t count,
             const std::function<bool(const Case&)>& has) {
  std::size_t having = 0;
  for (std::size_t index = 0; index < count; ++index) {
    having += has(generate_case(options, 7, index)) ? 1 : 0;
  }
  return static_cast<double>(having) / static_cast<double>(count);
}

std::vector<Term> bodies_of(const Case& subject) {
  std::vector<Term> parts = parts_of(subject.goal().body);
  for (const Rule& rule : subject.program.rules) {
    const std::vector<Term> more = parts_of(rule.body);
    parts.insert(parts.end(), more.begin(), more.end());
  }
  return parts;
}

bool has_kind(const Case& subject, Kind kind) {
  return !subterms(*subject.store, bodies_of(subject), kind).empty();
}

bool negates(const Case& subject, Kind kind) {
  const Store& store = *subject.store;
  const std::vector<Term> negations = subterms(store, bodies_of(subject), Kind::Not);
  return std::any_of(negations.begin(), negations.end(),
                     [&](Term negation) { return !subterms(store, negation, kind).empty(); });
}

bool has_unrestricted_rule(const Case& subject) {
  Store& store = *subject.store;
  return std::any_of(
      subject.program.rules.begin(), subject.program.rules.end(), [&](const Rule& rule) {
        std::vector<Term> binders = store.conjuncts(rule.body.test);
        std::erase_if(binders, [&](Term test) { return store.kind(test) != Kind::Equal; });
        binders.insert(binders.end(), rule.body.atoms.begin(), rule.body.atoms.end());
        return free_variables(store, parts_of(rule)).size() > free_variables(store, binders).size();
      });
}

TEST(Cases, AreAFunctionOfSeedAndIndex) {
  const std::string text = case_text(generate_case({}, 3, 17));
  EXPECT_NE(text, case_text(generate_case({}, 3, 18)));
  EXPECT_NE(text, case_text(generate_case({}, 4, 17)));
  EXPECT_EQ(text, case_text(generate_case({}, 3, 17)));
}

TEST(Cases, AreSmallWellFormedFilesThatMostlyHaveAnswers) {
  const double with_answers = share({}, test::scaled(1000), [](const Case& subject) {
    const std::string text = case_text(subject);
    Store store;
    const Program read = parse_program(store, text);
    check_well_formed(store, read, read.goals);
    const Dependencies stratified(store, read.rules);
    EXPECT_LE(subject.program.rules.size(), 6U) << text;
    EXPECT_LE(constants_of(store, read).size(), 4U) << text;
    return features_of(subject).has(Feature::Answers);
  });
  EXPECT_GE(with_answers, 0.9);
}

TEST(Cases, GrowToSixtyRulesAndThousandsOfFacts) {
  const CaseOptions large{.rules = 60, .constants = 100, .facts = 3000};
  const double with_answers = share(large, test::scaled(20), [](const Case& subject) {
    EXPECT_GE(subject.program.rules.size(), 30U);
    EXPECT_GE(facts_of(*subject.store, subject.program.facts).size(), 1000U);
    return features_of(subject).has(Feature::Answers);
  });
  EXPECT_GE(with_answers, 0.85);
}

TEST(Cases, KeepToTheirFragment) {
  const struct {
    const char* name;
    bool CaseOptions::* option;
    std::function<bool(const Case&)> occurs;
  } rows[] = {
      {"recursion", &CaseOptions::recursion,
       [](const Case& c) {
         return std::ranges::any_of(Dependencies(*c.store, c.program.rules).strata(),
                                    &Stratum::recursive);
       }},
      {"negation", &CaseOptions::negation, [](const Case& c) { return negates(c, Kind::Atom); }},
      {"updates", &CaseOptions::updates,
       [](const Case& c) { return has_kind(c, Kind::Insert) || has_kind(c, Kind::Delete); }},
      {"disequalities", &CaseOptions::disequalities,
       [](const Case& c) { return negates(c, Kind::Equal); }},
      {"unrestricted rules", &CaseOptions::unrestricted_rules, has_unrestricted_rule},
      {"extended bodies", &CaseOptions::extended_bodies,
       [](const Case& c) { return has_kind(c, Kind::Or) || has_kind(c, Kind::Forall); }},
      {"inadmissible goals", &CaseOptions::inadmissible_goals,
       [](const Case& c) { return !admissibility(*c.store, c.program, c.goal()).admissible; }},
      {"varied constants", &CaseOptions::varied_constants,
       [](const Case& c) { return case_text(c).find('"') != std::string::npos; }},
  };
  for (const auto& row : rows) {
    CaseOptions without;
    without.*row.option = false;
    EXPECT_GT(share({}, 60, row.occurs), 0) << row.name;
    EXPECT_EQ(share(without, test::scaled(250), row.occurs), 0) << row.name;
  }
  const auto is_finite = [](const Case& c) { return c.program.universe.is_finite(); };
  EXPECT_EQ(share({.universes = Universes::Open}, 20, is_finite), 0);
  EXPECT_EQ(share({.universes = Universes::Finite}, 20, is_finite), 1);
}

TEST(Cases, NeedRoom) {
  EXPECT_THROW(generate_case({.constants = 0}, 1, 0), InputError);
  EXPECT_LE(generate_case({.rules = 1, .constants = 1, .facts = 1}, 1, 0).program.rules.size(), 1U);
}

}  // namespace
}  // namespace udl::props
