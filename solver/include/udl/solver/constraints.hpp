// All that a program needs to build, parse, negate, solve and print constraints.
//
// A formula here has no atoms, and its constants are in the universe; if not, the call throws
// InputError. A result is a disjunction of solvable conjunctions of `=` and `!=`, none of which can
// be dropped. It has `in` and `not in` too if the input does. Walk it with Store::disjuncts and
// Store::conjuncts.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"
#include "udl/rewrite/normalize.hpp"

namespace udl {

/// A conjunction of `=` and `!=` with updates. It stands for those of its ground instances whose
/// updates are consistent.
struct Answer {
  Term constraint = truth;
  std::vector<Term> updates{};

  friend bool operator==(const Answer&, const Answer&) = default;
};

/// H-solvability: whether some values of the free variables make the formula true.
bool solvable(Store& store, Term formula, const Universe& universe = {}, const Limits& limits = {});

/// Such values, as a conjunction of one `X = constant` for each free variable.
std::optional<Term> witness(Store& store, Term formula, const Universe& universe = {},
                            const Limits& limits = {});

/// Neg (Definition 5): equivalent to `not formula`.
Term neg(Store& store, Term formula, const Universe& universe = {}, const Limits& limits = {});

/// Sol: equivalent to "the updates are consistent". No literal can be dropped either.
Term sol(Store& store, std::span<const Term> updates, const Universe& universe = {},
         const Limits& limits = {});

/// Equivalent to "values exist for the free variables that are not in `onto`".
Term project(Store& store, Term formula, std::span<const Term> onto, const Universe& universe = {},
             const Limits& limits = {});

/// Comp (Definition 6): the values of `variables` for which none of the answers applies with
/// consistent updates. The other variables of an answer are its own.
Term comp(Store& store, std::span<const Term> variables, std::span<const Answer> answers,
          const Universe& universe = {}, const Limits& limits = {});

enum class Disjuncts : std::uint8_t {
  Minimal,   ///< no disjunct and no literal can be dropped
  Disjoint,  ///< no two overlap, which is quicker to find
};

/// A background constraint, such as each variable's domain, and the calls above under it.
/// A result is right only where it holds, may have sets, and each disjunct is solvable with it.
class Background {
 public:
  /// Refers to the store.
  Background(Store& store, Term given, Universe universe = {}, Limits limits = {});
  /// The text may have order on the variables that its conjuncts without order confine to integers.
  Background(Store& store, std::string_view given, Universe universe = {}, Limits limits = {},
             std::string_view name = "<given>");

  [[nodiscard]] Term given() const { return given_; }

  /// Like `parse_constraint`, but where the background confines `X` to integers, `X < 1024` is read
  /// as that part of its domain.
  [[nodiscard]] Term parse(std::string_view text, std::string_view name = "<formula>") const;
  /// Likewise for a formula that may have atoms, as `normalize` takes.
  [[nodiscard]] Term parse_formula(std::string_view text,
                                   std::string_view name = "<formula>") const;

  /// Values that satisfy the background too, for its variables and the formula's.
  [[nodiscard]] std::optional<Term> witness(Term formula) const;
  [[nodiscard]] Term neg(Term formula, Disjuncts disjuncts = Disjuncts::Minimal) const;
  /// The background also bounds the variables that go.
  [[nodiscard]] Term project(Term formula, std::span<const Term> onto,
                             Disjuncts disjuncts = Disjuncts::Minimal) const;

  /// How many witnesses there are, in decimal. Throws InputError if there are infinitely many.
  [[nodiscard]] std::string solutions(Term formula) const;
  /// How many values of `onto` are part of one.
  [[nodiscard]] std::string solutions(Term formula, std::span<const Term> onto) const;

 private:
  [[nodiscard]] Term solve(Term formula, std::vector<Term> hidden, Disjuncts disjuncts,
                           std::string_view work) const;

  Store* store_;
  Term given_;
  Universe universe_;
  Limits limits_;
};

struct MatchRule {
  Term condition = truth;
  bool accepts = true;
};

/// Says that some rule's condition holds, and that the first such rule accepts. Its depth grows
/// only with the logarithm of the number of rules.
Term first_match(Store& store, std::span<const MatchRule> rules);

}  // namespace udl
