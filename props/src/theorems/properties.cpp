#include "props/src/theorems/properties.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "props/src/generators/towers.hpp"
#include "props/src/reference/levels.hpp"
#include "props/src/theorems/checks.hpp"
#include "udl/props/reference.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props {
namespace {

/// A T-stable unfolding grows steeply with the universe, above all where recursion collects
/// updates. So most cases have either two constants or not both of those, and one in twelve has it
/// all.
std::vector<CaseOptions> compilable_shapes(std::size_t rules) {
  const CaseOptions two{.rules = rules, .constants = 2, .facts = 8, .varied_constants = false};
  const CaseOptions three{.rules = rules, .constants = 3, .facts = 10, .varied_constants = false};
  const CaseOptions flat{.rules = rules, .recursion = false, .varied_constants = false};
  CaseOptions pure = three;
  pure.updates = false;
  return {two, flat, two, pure, two, flat, three, two, flat, two, pure, two};
}

/// The paper's compiler multiplies every formula out, so programs with formulas have a rule less.
/// One case in thirteen has recursion that collects updates. `7-fast` has the larger cases.
std::vector<CaseOptions> paper_shapes() {
  std::vector<CaseOptions> shapes;
  for (const bool formulas : {false, true, false, true}) {
    const CaseOptions plain{
        .rules = formulas ? 3U : 4U, .extended_bodies = formulas, .varied_constants = false};
    CaseOptions flat = plain;
    flat.recursion = false;
    CaseOptions pure = plain;
    pure.constants = 2;
    pure.facts = 8;
    pure.updates = false;
    shapes.insert(shapes.end(), {flat, pure, flat});
  }
  shapes.push_back({.rules = 3, .constants = 2, .facts = 8, .varied_constants = false});
  return shapes;
}

std::vector<CaseOptions> evaluable_shapes() {
  const CaseOptions plain{.varied_constants = false};
  const CaseOptions deep{.rules = 10, .facts = 16, .varied_constants = false};
  // Where a goal's constants reach only a part of the facts, a fault in demand shows.
  const CaseOptions sparse{
      .rules = 5, .constants = 9, .facts = 24, .extended_bodies = false, .varied_constants = false};
  // Enough rows for the engine's indexes to leave their smallest forms.
  const CaseOptions bulky{.rules = 5,
                          .constants = 60,
                          .facts = 600,
                          .unrestricted_rules = false,
                          .inadmissible_goals = false};
  CaseOptions walks = sparse;
  walks.rules = 4;
  walks.emphasis = Emphasis::Recursion;
  CaseOptions towers = deep;
  towers.emphasis = Emphasis::Negation;
  std::vector<CaseOptions> shapes;
  for (int round = 0; round < 3; ++round) {
    shapes.insert(shapes.end(), {plain, walks, towers, sparse, {}, walks, towers, deep});
  }
  shapes.push_back(bulky);
  return shapes;
}

std::vector<Specification> make_properties() {
  const std::vector<CaseOptions> small{{.varied_constants = false}};
  const std::vector<CaseOptions> to_unfold = compilable_shapes(6);
  // Multiplying formulas out is exponential in the depth of negation.
  const std::vector<CaseOptions> to_print = compilable_shapes(4);
  const std::vector<CaseOptions> to_evaluate = evaluable_shapes();
  using enum Universes;
  using enum Scope;
  // clang-format off
  return {
      {"1", "T^c is monotone and converges",
       checks::unfolding_is_continuous, Finite, WithoutNegation, to_unfold},
      {"2", "compiling keeps answers, without negation",
       checks::compiled_program_agrees, Finite, WithoutNegation, to_unfold},
      {"3", "T is monotone and converges",
       checks::consequence_is_continuous, Finite, WithoutNegation, small},
      {"4", "the fixpoint with Comp is reached",
       checks::fixpoint_is_reached, Finite, WithRules, small},
      {"5", "the T-stable unfolding is equivalent",
       checks::stable_unfolding_agrees, Finite, All, to_unfold},
      {"6", "T^e is monotone and converges",
       checks::extended_consequence_is_continuous, Finite, WithRules, small},
      {"7", "compositional semantics = marking phase",
       checks::compositional_equals_marking, Finite, All, paper_shapes()},
      {"7-z3", "the same, compared by Z3",
       checks::compositional_equals_marking_by_z3, Finite, All, paper_shapes()},
      {"7-fast", "the same, by --via compositional",
       checks::compositional_evaluator_equals_marking, Finite, All, to_unfold},
      {"7-dnf", "the same, with formulas multiplied out",
       checks::compiled_program_agrees, Finite, All, to_print},
      {"7-open", "the same, open and without recursion",
       checks::compiled_program_agrees, Open, WithoutRecursion, {to_print[1]}},
      {"safe", "compiling keeps goals admissible",
       checks::compiling_keeps_admissibility, Finite, All, to_print},
      {"ground", "admissible goals give ground updates",
       checks::admissible_goal_is_ground, Open, AdmissibleGoal, small},
      {"strata", "the stratification does not matter",
       checks::any_stratification_agrees, Both, All, small},
      {"order", "the order of writing does not matter",
       checks::any_order_agrees, Both, All, {CaseOptions()}},
      {"abort", "only a commit changes the state",
       checks::only_a_commit_changes_the_state, Both, All, small},
      {"paper", "the paper's definitions = ground reference",
       checks::paper_agrees, Both, All, small},
      {"engine", "engine = fixpoint = ground reference",
       checks::evaluators_agree, Both, All, to_evaluate, true},
  };
  // clang-format on
}

}  // namespace

bool Specification::applies_to(const Case& subject) const {
  const Store& store = *subject.store;
  const std::vector<Rule>& rules = subject.program.rules;
  if (universes != Universes::Both &&
      subject.program.universe.is_finite() != (universes == Universes::Finite)) {
    return false;
  }
  const auto has_rules = [&] { return !levels_for(store, rules, subject.goal().body).empty(); };
  const auto negates = [&](const Rule& rule) {
    return !subterms(store, rule.body.test, Kind::Atom).empty();
  };
  const auto recurs = [&](const Rule& rule) {
    return relevant_predicates(store, rules, rule.body).contains(store.predicate(rule.head));
  };
  switch (scope) {
    case Scope::WithRules:
      return has_rules();
    case Scope::WithoutNegation:
      return has_rules() && std::none_of(rules.begin(), rules.end(), negates);
    case Scope::WithoutRecursion:
      return std::none_of(rules.begin(), rules.end(), recurs);
    case Scope::AdmissibleGoal:
      return admissibility(store, subject.program, subject.goal()).admissible;
    default:
      return true;
  }
}

Case Specification::random_case(std::uint64_t seed, std::uint64_t index, bool misprint) const {
  constexpr std::uint64_t stride = std::uint64_t{1} << 48U;
  if (counts_passes && index % 4 == 3) {
    // Most towers have no answer, and those show less. So a few more are drawn.
    for (std::uint64_t attempt = 0;; ++attempt) {
      Case drawn = generators::tower(seed, index + attempt * stride);
      if (attempt == 3 || !reference(*drawn.store, drawn.program, drawn.goal()).answers.empty()) {
        return drawn;
      }
    }
  }
  const CaseOptions negations{.rules = 5,
                              .recursion = false,
                              .extended_bodies = false,
                              .varied_constants = false,
                              .emphasis = Emphasis::Negation};
  CaseOptions options = misprint ? negations : shapes[index % shapes.size()];
  options.universes = universes;
  options.negation = options.negation && scope != Scope::WithoutNegation;
  options.recursion = options.recursion && scope != Scope::WithoutRecursion;
  for (std::uint64_t draw = index;; draw += stride) {
    if (Case drawn = generate_case(options, seed, draw); applies_to(drawn)) {
      return drawn;
    }
  }
}

std::vector<Theorem> theorems() {
  std::vector<Theorem> all;
  for (const Specification& property : make_properties()) {
    all.push_back({property.name, property.claim});
  }
  return all;
}

Theorem theorem_named(std::string_view name) {
  return {specification_of(name).name, specification_of(name).claim};
}

const Specification& specification_of(std::string_view name) {
  static const std::vector<Specification> all = make_properties();
  std::vector<std::string_view> names;
  for (const Specification& property : all) {
    if (property.name == name) {
      return property;
    }
    names.push_back(property.name);
  }
  throw InputError(
      fmt::format("there is no theorem '{}'; choose from {}", name, fmt::join(names, ", ")));
}

}  // namespace udl::props
