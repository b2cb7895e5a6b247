// Chooses, for each formula, a domain on which Z3's answer is exact.
#include "udl/props/oracle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <map>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/oracle/decision.hpp"
#include "props/src/oracle/translation.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

using oracle::Domain;

/// What the choice of a domain depends on.
struct Question {
  Question(Store& store, Term formula, const Universe& universe)
      : store(store),
        formula(formula),
        universe(universe),
        constants(subterms(store, formula, Kind::Constant)),
        variables(subterms(store, formula, Kind::Variable).size()),
        has_sets(has(Kind::In)) {}

  [[nodiscard]] bool has(Kind kind) const { return !subterms(store, formula, kind).empty(); }

  /// Up to `count` constants of the universe that the formula does not name.
  [[nodiscard]] std::vector<Term> spare(std::size_t count) const {
    const std::set<Term> named(constants.begin(), constants.end());
    const std::span<const Symbol> listed = universe.constants();
    std::vector<Term> found;
    for (std::size_t i = 0; found.size() < count && (listed.empty() || i < listed.size()); ++i) {
      const Term candidate =
          listed.empty() ? store.constant(fmt::format("c{}", i + 1)) : as_constant(listed[i]);
      if (!named.contains(candidate)) {
        found.push_back(candidate);
      }
    }
    return found;
  }

  [[nodiscard]] std::vector<Term> constants_and_spare(std::size_t count) const {
    std::vector<Term> elements = spare(count);
    elements.insert(elements.begin(), constants.begin(), constants.end());
    return elements;
  }

  Store& store;
  Term formula;
  const Universe& universe;
  std::vector<Term> constants;
  std::size_t variables;
  bool has_sets;
};

/// Whether the sets hold so few integers that they can be written as equations.
bool has_short_ranges(const Store& store, Term formula) {
  constexpr std::uint64_t widest = 16;
  return std::ranges::all_of(subterms(store, formula, Kind::Set), [&](Term set) {
    return std::ranges::all_of(store.ranges(set), [](Range range) {
      return static_cast<std::uint64_t>(range.high) - static_cast<std::uint64_t>(range.low) <
             widest;
    });
  });
}

Term with_sets_listed(Store& store, Term term, std::map<Term, Term>& done) {
  if (const auto known = done.find(term); known != done.end()) {
    return known->second;
  }
  const auto children = store.children(term);
  std::vector<Term> parts;
  if (store.kind(term) != Kind::In) {
    for (const Term child : children) {
      parts.push_back(with_sets_listed(store, child, done));
    }
    return done[term] = store.with_children(term, parts);
  }
  for (const auto [low, high] : store.ranges(children[1])) {
    for (std::int64_t step = 0; step <= high - low; ++step) {
      parts.push_back(store.equal(children[0], store.constant(std::to_string(low + step))));
    }
  }
  for (const Term constant : store.non_integers(children[1])) {
    parts.push_back(store.equal(children[0], constant));
  }
  return done[term] = store.disjunction(parts);
}

Term either_but_not_both(Store& store, Term left, Term right) {
  return store.disjunction({store.conjunction({left, store.negation(right)}),
                            store.conjunction({store.negation(left), right})});
}

}  // namespace

class Oracle::Implementation {
 public:
  explicit Implementation(Limits limits) : limits_(std::move(limits)) {}

  /// The model is left empty unless it is `wanted`.
  std::optional<Model> solve(Store& store, Term formula, const Universe& universe, bool wanted) {
    check_within(store, std::span(&formula, 1), universe);
    const Question question(store, formula, universe);
    const bool first_order =
        question.has(Kind::Atom) && (question.has(Kind::Exists) || question.has(Kind::Forall));
    // With a spare constant for each variable, `=` cannot tell a finite universe from the open one.
    const bool roomy = !universe.is_finite() ||
                       (!question.has_sets && universe.constants().size() >=
                                                  question.constants.size() + question.variables);
    if (roomy && !first_order) {
      return decide(question, Domain::Unbounded, question.constants, wanted);
    }
    if (universe.is_finite()) {
      return decide(question, Domain::Listed, as_constants(universe.constants()), wanted);
    }
    if (question.has_sets && has_short_ranges(store, formula)) {
      std::map<Term, Term> done;
      return solve(store, with_sets_listed(store, formula, done), universe, wanted);
    }
    return solve_first_order(question, wanted);
  }

 private:
  /// Made when first needed, because it takes milliseconds and megabytes.
  z3::context& context() { return (context_ ? *context_ : context_.emplace()).get(); }

  /// Undecidable in general: look for a refutation, then for an infinite model.
  std::optional<Model> solve_first_order(const Question& question, bool wanted) {
    constexpr unsigned quick_effort = 1'000'000;
    constexpr std::size_t most_extra_elements = 4;
    if (is_refuted(question, quick_effort)) {
      return std::nullopt;
    }
    if (question.has_sets) {
      throw LimitReached(Limit::Size,
                         "Z3 answered 'unknown': it found no refutation, and gives no model of a "
                         "formula with atoms, quantifiers and long ranges");
    }
    const std::size_t free = question.store.free_variables(question.formula).size();
    for (std::size_t extra = 0; extra <= most_extra_elements; ++extra) {
      if (auto model = decide(question, Domain::Uniform, question.constants_and_spare(free + extra),
                              wanted)) {
        return model;
      }
      if (extra == 0 && is_refuted(question, 5 * quick_effort)) {
        return std::nullopt;
      }
    }
    throw LimitReached(
        Limit::Size, "Z3 answered 'unknown': it found neither a refutation nor an infinite model");
  }

  bool is_refuted(const Question& question, unsigned effort) {
    oracle::Translation translation(context(), question.store, Domain::AtLeast,
                                    question.constants_and_spare(question.variables + 1),
                                    question.has_sets, limits_);
    z3::solver solver(context(), z3::solver::simple());
    solver.add(translation.translate(question.formula));
    return attempt(solver, z3::expr_vector(context()), limits_, effort) == z3::unsat;
  }

  std::optional<Model> decide(const Question& question, Domain domain, std::vector<Term> elements,
                              bool wanted) {
    oracle::Translation translation(context(), question.store, domain, std::move(elements),
                                    question.has_sets, limits_);
    const z3::expr translated = translation.translate(question.formula);
    start_afresh();
    solver_->add(translated);
    if (!satisfiable(*solver_, z3::expr_vector(context()), limits_)) {
      return std::nullopt;
    }
    return wanted ? translation.read(solver_->get_model(), question.spare(question.variables))
                  : Model{};
  }

  /// Popping is much faster than a new solver, but does not give all memory back.
  void start_afresh() {
    constexpr std::size_t checks_per_solver = 500;
    if (checks_ % checks_per_solver == 0) {
      solver_.emplace(context(), z3::solver::simple());
    } else {
      solver_->pop();
    }
    ++checks_;
    solver_->push();
  }

  Limits limits_;
  std::optional<Z3Context> context_;
  std::optional<z3::solver> solver_;
  std::size_t checks_ = 0;
};

Oracle::Oracle(Limits limits)
    : implementation_(std::make_unique<Implementation>(std::move(limits))) {}
Oracle::~Oracle() = default;

bool Oracle::solvable(Store& store, Term formula, const Universe& universe) {
  return implementation_->solve(store, formula, universe, false).has_value();
}

bool Oracle::implies(Store& store, Term premise, Term conclusion, const Universe& universe) {
  return !solvable(store, store.conjunction({premise, store.negation(conclusion)}), universe);
}

bool Oracle::equivalent(Store& store, Term left, Term right, const Universe& universe) {
  return implies(store, left, right, universe) && implies(store, right, left, universe);
}

std::optional<Model> Oracle::model(Store& store, Term formula, const Universe& universe) {
  return implementation_->solve(store, formula, universe, true);
}

std::optional<Model> Oracle::countermodel(Store& store, Term premise, Term conclusion,
                                          const Universe& universe) {
  return model(store, store.conjunction({premise, store.negation(conclusion)}), universe);
}

std::optional<Model> Oracle::difference(Store& store, Term left, Term right,
                                        const Universe& universe) {
  return model(store, either_but_not_both(store, left, right), universe);
}

std::string to_string(const Store& store, const Model& model) {
  std::string text;
  const auto append = [&](const char* first, std::span<const Term> terms) {
    for (const Term& term : terms) {
      text += (&term == terms.data() ? first : ", ") + to_string(store, term);
    }
  };
  append("", store.conjuncts(model.values));
  append(text.empty() ? "" : ", ", model.atoms);
  append(", for any distinct constants but ", model.exceptions);
  return text.empty() ? "true" : text;
}

}  // namespace udl::props
