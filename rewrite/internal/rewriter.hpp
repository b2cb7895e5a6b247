// The only way in which a strategy changes a formula: by a rule of the table, at some place.
// Given a Proof, it records each step there. Without one it only computes the results.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <span>
#include <string_view>

#include "rewrite/internal/named_rules.hpp"
#include "rewrite/internal/proof.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::rewrite {

using checker::Bindings;

class Rewriter;

/// Rewrites a formula to an equivalent one.
using Strategy = Derivation (*)(Rewriter&, Term);

class Rewriter {
 public:
  /// Keeps references to the store, the limits and the proof.
  Rewriter(Store& store, Universe universe, const Limits& limits, Proof* proof = nullptr);
  Rewriter(Store&, Universe, Limits&&, Proof* = nullptr) = delete;

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const Universe& universe() const { return universe_; }
  /// The set of the constants of a finite universe.
  Term universe_set();
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] bool keeps_proof() const { return proof_ != nullptr; }
  /// What a message about a limit calls the work.
  [[nodiscard]] std::string_view work() const;

  /// From the rule's left side to its right. Throws std::logic_error if a side condition fails.
  Derivation apply(const RewriteRule& rule, Bindings bindings);
  Derivation apply_backwards(const RewriteRule& rule, Bindings bindings);
  /// Nothing unless the left side matches the whole formula and the side conditions hold.
  std::optional<Derivation> try_rule(const RewriteRule& rule, Term formula);

  /// `second` starts from the result of `first`.
  Derivation chain(Derivation first, Derivation second);
  /// Goes on from the result of `first`, with each strategy in turn.
  Derivation then(Derivation first, std::initializer_list<Strategy> strategies);
  /// From the result of `forwards` back to `origin`, where it started.
  Derivation reverse(Term origin, Derivation forwards);

  /// Rewrites the operands of a connective or quantifier at once. A part of an `and` may be a group
  /// of its operands, and so for `or`. An operand that stays as it is is written `{operand}`.
  Derivation inside(Kind kind, std::span<const Derivation> parts);
  Derivation inside(Kind kind, std::initializer_list<Derivation> parts) {
    return inside(kind, std::span(parts));
  }
  /// Rewrites each formula directly below this one.
  template <class Rewrite>
  Derivation inside_each(Term formula, const Rewrite& rewrite);

  /// Runs the strategy once for each formula, however often that is shared.
  Derivation once(Strategy strategy, Term formula);
  /// The literals of the formula as it is printed, up to the largest number there is.
  std::size_t size_of(Term formula);

 private:
  Derivation instance(const RewriteRule& rule, Bindings bindings, bool backwards);
  Derivation record(Step step);

  Store& store_;
  Universe universe_;
  std::optional<Term> universe_set_;
  const Limits& limits_;
  Proof* proof_;
  boost::unordered_flat_map<std::pair<Strategy, Term>, Derivation> remembered_;
  boost::unordered_flat_map<Term, std::size_t> sizes_;
  std::size_t calls_ = 0;
  std::size_t recorded_operands_ = 0;
};

/// An equation, a membership or an atom.
constexpr bool is_atomic(Kind kind) {
  return kind == Kind::Equal || kind == Kind::In || kind == Kind::Atom;
}
constexpr bool is_junction(Kind kind) { return kind == Kind::And || kind == Kind::Or; }

/// What a negation negates; anything else as it is.
Term unsigned_part(const Store& store, Term formula);
bool is_literal(const Store& store, Term formula);

/// Throws LimitReached for a formula that would overflow the stack or could not be read back.
[[noreturn]] void too_deep(std::string_view work);

template <class Rewrite>
Derivation Rewriter::inside_each(Term formula, const Rewrite& rewrite) {
  const Kind kind = store_.kind(formula);
  if (is_atomic(kind)) {
    return {formula};
  }
  const auto children = store_.children(formula);
  std::vector<Derivation> parts;
  parts.reserve(children.size());
  bool changed = false;
  for (const Term child : children) {
    parts.push_back(is_variable(child) ? Derivation{child} : rewrite(*this, child));
    changed = changed || parts.back().result != child;
  }
  return changed ? inside(kind, parts) : Derivation{formula};
}

}  // namespace udl::rewrite
