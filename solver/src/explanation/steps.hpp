// Turns ways into the steps of an explanation. Equal derivations become one step, and each unnamed
// constant that a way has for itself gets a name that the rest of the derivation does not use.
#pragma once

#include <map>
#include <tuple>
#include <vector>

#include "solver/src/explanation/graph.hpp"
#include "solver/src/explanation/tabling.hpp"

namespace udl::explanation {

class Steps {
 public:
  Steps(Tabling& tabling, std::vector<Inference>& steps)
      : tabling_(tabling), store_(tabling.store()), steps_(steps) {}

  std::size_t add(const Forest& forest, std::size_t root);
  /// A fact, or the shortest derivation of a ground atom that has an answer.
  std::size_t add(Term atom);
  /// Those of the step and of all below it, in the order of their texts.
  [[nodiscard]] std::vector<Term> updates_within(std::size_t step) const;

 private:
  struct Frame {
    std::size_t way = 0;
    Term head{};
    Inference step{};
    /// How many of the way's premises have their step.
    std::size_t derived = 0;
  };

  Frame enter(const Forest& forest, std::size_t way, Term head, Partial& taken);
  std::size_t intern(Inference step);

  using Key = std::tuple<std::optional<Term>, std::optional<std::size_t>, Substitution,
                         std::vector<std::size_t>>;

  Tabling& tabling_;
  Store& store_;
  std::vector<Inference>& steps_;
  std::map<Key, std::size_t> known_;
};

/// The values of the rule's free variables that have one, in the order of the rule.
Substitution in_order(const Store& store, const Rule& rule, const Substitution& values);

}  // namespace udl::explanation
