// Derives `false` from a formula that has no solution, by propagation and case splits.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <cstddef>
#include <optional>
#include <span>

#include "rewrite/internal/rewriter.hpp"

namespace udl::rewrite {

/// Ends because each split decides a literal under an `or`, or leaves a variable fewer values.
class Refuter {
 public:
  explicit Refuter(Rewriter& rewriter) : rewriter_(rewriter), store_(rewriter.store()) {}

  /// Nothing if the formula has a solution on some database. Takes negation normal form without
  /// quantifiers.
  std::optional<Derivation> refute(Term formula);

  /// From `premise` to `premise, conclusion`. Nothing if the premise does not imply that.
  std::optional<Derivation> strengthen(Term premise, Term conclusion);

  /// From one formula to another, by way of their conjunction. Nothing if they are not equivalent.
  std::optional<Derivation> bridge(Term from, Term to);

 private:
  Derivation propagate(Term formula);
  std::optional<Derivation> refute_part(Derivation whole, Term part, Term rest);
  std::optional<Derivation> refute_after(Derivation derivation);
  std::optional<Derivation> search(Term formula);
  std::optional<Derivation> split(Term formula, Term condition, std::optional<Derivation> positive);
  std::optional<Derivation> refute_within(Term formula, Term variable,
                                          std::span<const Term> values);

  Rewriter& rewriter_;
  Store& store_;
  /// Branches often leave the same formula, which makes the pigeonhole 2^n instead of n!.
  boost::unordered_flat_map<Term, std::optional<Derivation>> searched_;
  std::size_t depth_ = 0;
  std::size_t effort_ = 0;
};

/// How many more constants the universe has than the literals, equations apart, have variables and
/// constants. While that is not negative, solved literals without sets behave as in the open one.
std::ptrdiff_t spare_values(const Store& store, const Universe& universe,
                            std::span<const Term> literals);

}  // namespace udl::rewrite
