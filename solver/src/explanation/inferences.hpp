// Turns derivations into the inferences of an explanation. Folds are put back into their rules,
// equal derivations become one inference, and each unnamed constant that a derivation has for
// itself gets a name that the rest does not use.
#pragma once

#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "solver/src/explanation/derivations.hpp"
#include "solver/src/explanation/graph.hpp"

namespace udl::explanation {

/// Each `add` returns an index into the inferences.
class InferenceWriter {
 public:
  InferenceWriter(Grounding& grounding, std::vector<Inference>& inferences)
      : grounding_(grounding),
        program_(grounding.program()),
        store_(grounding.store()),
        inferences_(inferences) {}

  std::size_t add(const Forest& forest, DerivationId root);
  /// A fact, or the shortest derivation of a ground atom that has an answer.
  std::size_t add(Term atom);
  /// An instance of a rule or of the goal whose atoms all have answers, consistent or not.
  std::size_t add(std::optional<std::size_t> rule, const Substitution& values);
  /// Those of the inference and of all below it, in the order of their texts.
  [[nodiscard]] std::vector<Term> updates_within(std::size_t inference) const;

 private:
  /// An inference that waits for its premises.
  struct Frame {
    DerivationId derivation = 0;
    Term head{};
    Inference inference{};
    /// For each positive atom of the rule: that atom with its values, and its derivation if any.
    std::vector<std::pair<Term, std::optional<DerivationId>>> premises{};
  };

  void start_naming(std::span<const Term> constants);
  Term next_unnamed();
  std::size_t add_atom(Term atom);
  std::size_t add_tree(const Forest& forest, DerivationId root);
  Frame frame_of(const Forest& forest, DerivationId derivation, Term head);
  void unfold(const Forest& forest, DerivationId derivation, Term head, Substitution& values,
              std::multimap<Term, DerivationId>& premises);
  Inference inference_of(std::optional<std::size_t> rule, const Substitution& values);
  std::size_t intern(Inference inference);

  using Key = std::tuple<std::optional<Term>, std::optional<std::size_t>, Substitution,
                         std::vector<std::size_t>>;

  Grounding& grounding_;
  InstrumentedProgram& program_;
  Store& store_;
  std::vector<Inference>& inferences_;
  std::map<Key, std::size_t> known_;
  /// The constants at the top of the tree in hand, and how many unnamed ones have been passed.
  std::set<Term> taken_;
  std::size_t unnamed_passed_ = 0;
};

/// The values of the rule's free variables that have one, in the order of the rule.
Substitution in_order(const Store& store, const Rule& rule, const Substitution& values);

}  // namespace udl::explanation
