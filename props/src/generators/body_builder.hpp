// A rule or goal under construction. Random bodies mostly fail, so the builder keeps a witness:
// values for its variables, taken from real answers, under which it holds so far.
#pragma once

#include <cstddef>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "props/src/generators/random.hpp"
#include "props/src/reference/ground_model.hpp"
#include "udl/props/cases.hpp"

namespace udl::props::generators {

struct Signature {
  Symbol name{};
  std::size_t arity = 0;
  /// One bit for each argument that a call must bind to be safe.
  unsigned needs = 0;
  /// Whether some body reads it.
  bool used = false;
};

/// How often one case does each thing, in percent. Cases that lean hard one way find the faults
/// that an even mix is too thin for.
struct Odds {
  std::size_t recursion = 0;
  std::size_t negation = 0;
  std::size_t updates = 0;
  std::size_t loose_variables = 0;
  std::size_t formulas = 0;
  /// Updates conflict only if they meet, so most go to this one of the extensional predicates.
  std::size_t updated = 0;
};

/// What a body is built from.
struct Context {
  Store& store;
  Random& random;
  const CaseOptions& options;
  GroundModel& model;
  Odds odds{};
  std::vector<Symbol> constants{};
  /// The extensional predicates, then the intensional ones as they were made.
  std::vector<Signature> predicates{};
  std::size_t extensional = 0;
  /// How many predicates have all their rules, and so may be negated.
  std::size_t finished = 0;

  /// The finished intensional predicates that no body reads yet.
  [[nodiscard]] std::vector<std::size_t> unused() const;
  /// The index of a finished predicate: often an unused one, so that the goal depends on them all.
  std::size_t pick_finished(std::size_t intensional_percent);
};

class BodyBuilder {
 public:
  /// `names` are for its variables, and bound their number.
  BodyBuilder(Context& context, std::span<const std::string_view> names)
      : context_(context), names_(names) {}

  /// `constant_percent` of the arguments are constants. With `ground_needs`, so are those that the
  /// predicate needs bound.
  Term add_atom(std::size_t predicate, std::size_t constant_percent, bool ground_needs = false);
  /// Starts a rule that moves one argument of a recursive call along an edge and hands the others
  /// through, as in `p(X, P) :- e(X, Y), p(Y, P)`. Returns the head's arguments.
  std::vector<Term> add_walk(std::size_t predicate);
  /// Links the first and the last variable through a new one, which mostly makes the body cyclic.
  void close_cycle();
  /// A variable that no atom binds.
  void add_loose_variable();
  void add_negation(std::size_t predicate);
  void add_tests();
  void add_updates();
  void add_contradiction();
  /// Binds most of the loose variables that are not among `kept`.
  void bind_loose_variables(std::span<const Term> kept);

  /// Arguments for a head. Some are passed through from the same place of `like`.
  std::vector<Term> head_arguments(std::size_t arity, std::optional<Term> like);
  [[nodiscard]] std::size_t variable_count() const { return witness_.size(); }
  [[nodiscard]] bool is_loose(Term variable) const;
  [[nodiscard]] Body body() const;

 private:
  std::vector<Symbol> sample_row(const Signature& predicate, bool named_only);
  Term term_for(Symbol value, bool wants_constant, bool wants_join, bool binds);
  Term new_variable(Symbol value);
  Term any_constant();
  Term any_term();
  std::vector<Term> any_terms(std::size_t count);
  template <class Make>
  void add_test(const Make& make);

  // In formulas.cpp.
  Term test_atom(std::size_t predicate, std::optional<Term> about = std::nullopt);
  Term negated_atom(std::size_t predicate);
  Term comparison();
  Term formula(std::size_t depth);
  Term quantified(std::size_t depth);

  Context& context_;
  std::span<const std::string_view> names_;
  Assignment witness_;
  std::vector<Term> loose_;
  std::vector<Term> quantified_;
  std::vector<Term> atoms_;
  std::vector<Term> updates_;
  std::vector<Term> tests_;
};

}  // namespace udl::props::generators
