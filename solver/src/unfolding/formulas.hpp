// Brings the tests of an unfolded rule to prenex disjunctive normal form.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "rewrite/internal/rewriter.hpp"
#include "solver/src/clauses/clause.hpp"
#include "solver/src/unfolding/budget.hpp"
#include "udl/solver/compile.hpp"

namespace udl::unfolding {

class Normalizer {
 public:
  Normalizer(Store& store, const Universe& universe, Budget& budget)
      : store_(store), budget_(budget), rewriter_(store, universe, budget.limits()) {}

  /// The rule has extensional predicates alone. What a formula comes down to, if that is a literal
  /// or several, joins the body. None if a test is false.
  std::optional<Clause> normalized(Rule rule, Stage stage);

  std::size_t literals_in_formulas(const Clause& clause);

 private:
  std::size_t size_of(Term formula) { return rewriter_.size_of(formula); }
  Rule with_normal_formulas(Rule rule, Stage stage);
  Term normal_form(Term formula, const std::vector<Term>& known, Stage stage);

  Store& store_;
  Budget& budget_;
  rewrite::Rewriter rewriter_;
  std::map<Term, Term> normal_forms_;
};

/// How many of its literals are neither quantified nor disjunctions.
std::size_t count_plain(const Clause& clause);

/// Renames each variable of a prenex formula that is also one of the rule's (Section 3.2.2), or
/// that stands for a `_`.
void rename_quantified_apart(rewrite::Rewriter& rewriter, Rule& rule);

}  // namespace udl::unfolding
