// Z3 as the judge of formulas, in both universes. It shares no logic with what it judges.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl::props {

/// What makes a formula true.
struct Model {
  /// A conjunction of one `X = constant` for each free variable.
  Term values = truth;
  /// The atoms that hold; all others are false. In the open universe, the variables of an atom here
  /// stand for any distinct constants but those in `exceptions`.
  std::vector<Term> atoms{};
  std::vector<Term> exceptions{};
};

/// `X = a, Y = c1, p(a)`
std::string to_string(const Store& store, const Model& model);

/// Formulas may hold sets, quantifiers, and atoms, whose predicates are uninterpreted. Each
/// question throws LimitReached if Z3 cannot tell, and InputError for a constant outside the
/// universe.
///
/// Making an oracle takes milliseconds, so keep it: it serves any stores, on one thread at a time.
class Oracle {
 public:
  explicit Oracle(Limits limits = {});
  Oracle(const Oracle&) = delete;
  Oracle& operator=(const Oracle&) = delete;
  ~Oracle();

  [[nodiscard]] bool solvable(Store& store, Term formula, const Universe& universe = {});
  [[nodiscard]] bool implies(Store& store, Term premise, Term conclusion,
                             const Universe& universe = {});
  [[nodiscard]] bool equivalent(Store& store, Term left, Term right, const Universe& universe = {});

  /// None if the formula is unsolvable.
  [[nodiscard]] std::optional<Model> model(Store& store, Term formula,
                                           const Universe& universe = {});
  /// Where the premise holds and the conclusion does not. None if the implication is valid.
  [[nodiscard]] std::optional<Model> countermodel(Store& store, Term premise, Term conclusion,
                                                  const Universe& universe = {});
  /// Where one holds and the other does not. None if they are equivalent.
  [[nodiscard]] std::optional<Model> difference(Store& store, Term left, Term right,
                                                const Universe& universe = {});

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

/// The formula "no fact is both inserted and deleted": what Sol must be equivalent to.
Term consistency(Store& store, std::span<const Term> updates);

/// The formula "values exist for all but `variables` such that the constraint holds and the updates
/// are consistent". Comp must be equivalent to the negation of a disjunction of these.
Term applicability(Store& store, std::span<const Term> variables, Term constraint,
                   std::span<const Term> updates = {});

}  // namespace udl::props
