// The unfolding of negative literals (Definition 11).
#pragma once

#include <cstddef>
#include <map>

#include "solver/internal/dependencies.hpp"
#include "solver/src/unfolding/definition.hpp"
#include "solver/src/unfolding/formulas.hpp"
#include "solver/src/unfolding/subsumption.hpp"

namespace udl::unfolding {

class Negator {
 public:
  /// `unfolded` starts as the T-stable semantics, and is changed in place.
  Negator(Store& store, const Dependencies& dependencies, Unfolded& unfolded,
          Subsumption& subsumption)
      : store_(store),
        dependencies_(dependencies),
        unfolded_(unfolded),
        subsumption_(subsumption),
        normalizer_(store, subsumption.universe(), subsumption.budget()) {}

  /// Takes a predicate from the stage before `stage`, after the predicates of lower strata.
  void bring_to(Stage stage, Symbol predicate);

 private:
  [[nodiscard]] bool has_work(const Clause& clause, Stage stage) const;
  Term unfold_atoms(Term formula);
  Term definition_of(Term query, Term atom);

  Store& store_;
  const Dependencies& dependencies_;
  Unfolded& unfolded_;
  Subsumption& subsumption_;
  Normalizer normalizer_;
  std::map<Term, Term> definitions_;
  /// For each predicate, what its formulas count towards the size limit.
  std::map<Symbol, std::size_t> formula_sizes_;
};

}  // namespace udl::unfolding
