// The rules that a goal needs, rewritten so that the engine keeps their instances as rows. Soufflé
// instruments a program for provenance likewise (Zhao, Subotić and Scholz, 2020).
//
//   p(X) :- +u(X), e(X, Y), q(Y).       instance(X, Y) :- +u(X), e(X, Y), q(Y).
//                                       p(X) :- instance(X, Y).
//
// The result has a finite universe, so that all is ground. Rules cannot tell apart the constants
// that they do not name, so as many of those as one rule can hold at a time stand for them all.
#pragma once

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "solver/src/analysis/fresh_names.hpp"
#include "solver/src/analysis/safety.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::explanation {

/// A rule whose instances the engine keeps.
struct RecordedRule {
  enum class Kind : std::uint8_t {
    Written,  ///< a rule of the program, or the goal
    Fold,     ///< a piece of one; see folding.hpp
    Facts,    ///< it reads the ground facts of an intensional predicate
  };

  Kind kind = Kind::Written;
  /// The index in Program::rules of the rule that it comes from. None for the goal and for facts.
  std::optional<std::size_t> source{};
  Term head{};
  /// Its arguments are those of the head, and then the rule's other variables.
  Term instance{};
  /// Its positive atoms that have rules.
  std::vector<Term> premises{};
  std::vector<Term> updates{};
};

/// Which constants are not taken as unnamed ones.
enum class Named : std::uint8_t { ByTheProgram, ByWhatTheGoalNeeds };

class InstrumentedProgram {
 public:
  /// It refers to all its arguments.
  InstrumentedProgram(Store& store, const Program& source, const Goal& goal, const Options& options,
                      Named named);
  InstrumentedProgram(const InstrumentedProgram&) = delete;
  InstrumentedProgram& operator=(const InstrumentedProgram&) = delete;
  ~InstrumentedProgram() = default;

  [[nodiscard]] const Program& program() const { return program_; }
  [[nodiscard]] const std::vector<RecordedRule>& recorded() const { return recorded_; }
  /// Whether it has rules here. Those that keep instances do not count.
  [[nodiscard]] bool is_derived(Symbol predicate) const { return derived_.contains(predicate); }
  /// An atom on the test's free variables that holds where the test does not.
  Term refutation_of(Term test);
  /// A goal that makes these calls, which have one predicate and constants in the same places.
  /// It holds until the next one is made.
  Goal goal_calling(std::span<const Term> calls);

  /// A rule of the source. For none, the goal as the rule of a new predicate.
  [[nodiscard]] const Rule& written(std::optional<std::size_t> index) const {
    return index ? source_.rules[*index] : goal_;
  }
  [[nodiscard]] const Dependencies& dependencies() const { return dependencies_; }
  /// Whether the atom has finitely many answers in the source's universe, as far as safety tells.
  bool has_finite_answers(Term atom);
  /// Whether the rules that the goal needs both insert into it and delete from it.
  [[nodiscard]] bool is_contested(Symbol predicate) const {
    return inserted_.contains(predicate) && deleted_.contains(predicate);
  }
  /// Whether a predicate of the source may have an inconsistent derivation.
  [[nodiscard]] bool can_conflict(Symbol predicate) const {
    return conflicting_.contains(predicate);
  }

  /// The open universe's unnamed constants, from 0: `other1`, `other2`, ..., but for named ones.
  Term unnamed(std::size_t number);
  [[nodiscard]] bool is_unnamed(Term constant) const { return is_unnamed_.contains(constant); }

 private:
  void find_conflicting(const std::set<Symbol>& needed);
  void add_written(std::optional<std::size_t> index);
  void add_intensional_fact(Term fact);
  void record(const Rule& rule, RecordedRule::Kind kind, std::optional<std::size_t> source);
  Term instrumented_test(Term test);
  Term over_finite_universe(Term formula);
  Term tested(Term atom);
  void choose_universe();
  bool is_named(const std::string& text);

  Store& store_;
  const Program& source_;
  const Options& options_;
  const Named named_;
  const Dependencies dependencies_;
  Safety safety_;
  FreshNames names_;
  const Rule goal_;
  /// The facts that list the universe, and those that list the calls to be made.
  const Symbol domain_;
  const Symbol seeds_;

  Program program_;
  std::vector<RecordedRule> recorded_;
  std::set<Symbol> derived_, inserted_, deleted_, conflicting_;
  /// For a predicate of the source, the one that holds its facts, and the one that tests read.
  std::map<Symbol, Symbol> facts_of_, tested_as_;
  std::map<Term, Term> refutations_;

  std::size_t unnamed_needed_ = 1;
  std::size_t last_suffix_ = 0;
  std::vector<Term> unnamed_;
  std::set<Term> is_unnamed_;
  std::vector<bool> is_needed_constant_;
  std::optional<std::vector<Symbol>> all_constants_;
};

/// Whether it is a ground fact, which has no instance to show.
bool is_fact(const Store& store, const Rule& rule);
/// Which of its arguments are constants.
Adornment constants_in(const Store& store, Term atom);

}  // namespace udl::explanation
