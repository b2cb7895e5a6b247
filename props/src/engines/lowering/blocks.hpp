// Rule bodies in the shape that both SQL and plain Datalog can follow: joins, with unions and
// differences inside them. `forall Z (X = Z ; not e(X, Z))` becomes "no row of: e(X, Z), X != Z".
#pragma once

#include <cstddef>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl::engines {

struct Block;

/// True if one of the alternatives is; when negated, if none is.
struct Choice {
  bool negated = false;
  /// The variables that it shares with the blocks around it.
  std::vector<Term> variables;
  std::vector<Block> alternatives;
};

/// True if some values of `locals` make all of its parts true.
struct Block {
  std::vector<Term> locals{};
  std::vector<Term> atoms{};
  std::vector<Term> comparisons{};
  std::vector<Choice> choices{};
};

/// A rule whose variables all have different names, quantified ones included.
struct Definition {
  /// As it was written: the head, the updates, and the place for messages.
  Rule rule{};
  /// Its first atoms are those of `rule.body`, which alone bring updates.
  Block block{};
  std::size_t variable_count = 0;
};

Definition define(Store& store, Rule rule);

/// The two sides of `s = t` or `s != t`.
struct Comparison {
  Term left{};
  Term right{};
  bool equal = false;
};

Comparison sides_of(const Store& store, Term comparison);

}  // namespace udl::engines
