// Brings the tests of an unfolded rule to prenex disjunctive normal form.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "solver/src/unfolding/cover.hpp"
#include "udl/solver/compile.hpp"

namespace udl::unfolding {

class Normalizer {
 public:
  Normalizer(Store& store, Cover& cover) : store_(store), cover_(cover) {}

  /// The rule has extensional predicates alone. What a formula comes down to, if that is a literal
  /// or several, joins the body. None if a test is false.
  std::optional<Clause> normalized(Rule rule, Stage stage);

 private:
  Rule with_normal_formulas(Rule rule, Stage stage);
  Term normal_form(Term formula, Stage stage);

  Store& store_;
  Cover& cover_;
  std::map<Term, Term> normal_forms_;
};

/// How many of its literals are neither quantified nor disjunctions.
std::size_t count_plain(const Clause& clause);

/// Renames each variable of a prenex formula that is also one of the rule's (Section 3.2.2), or
/// that stands for a `_`.
void rename_quantified_apart(Store& store, Rule& rule);

}  // namespace udl::unfolding
