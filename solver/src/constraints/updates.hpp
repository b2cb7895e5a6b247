// Update atoms as constraints: they are solvable where no fact is both inserted and deleted.
#pragma once

#include <algorithm>
#include <compare>
#include <span>
#include <vector>

#include "solver/src/constraints/context.hpp"
#include "solver/src/constraints/cube.hpp"

namespace udl::constraints {

struct Update {
  Symbol predicate{};
  bool inserts = true;
  /// Constants and numbered variables.
  std::vector<Term> arguments{};

  [[nodiscard]] bool is_ground() const {
    return std::all_of(arguments.begin(), arguments.end(), is_constant);
  }

  friend auto operator<=>(const Update&, const Update&) = default;
};

/// In ascending order, without repeats.
using Updates = std::vector<Update>;

void sort_updates(Updates& updates);

/// The updates with each argument replaced by `value_of(argument)`.
template <class ValueOf>
Updates instantiated(Updates updates, const ValueOf& value_of) {
  for (Update& update : updates) {
    for (Term& argument : update.arguments) {
      argument = is_constant(argument) ? argument : value_of(argument);
    }
  }
  sort_updates(updates);
  return updates;
}

/// The updates with the same predicate and sign as `like`.
std::span<const Update> alike(const Updates& updates, const Update& like);

/// Whether an insertion and a deletion are written the same, so that no values can help.
bool is_contradictory(const Updates& updates);

/// For each insertion and deletion that can name the same fact, the solved cube where they do.
Cubes conflicts(const Context& context, const Updates& updates);

/// Where a solved cube holds and the updates are consistent, projected onto the variables that are
/// numbered below `visible`: the (b ∧ bu)|X of Definition 6, for every member bu of Sol.
Cubes applicability(const Context& context, Cube cube, const Updates& updates, std::size_t visible);

}  // namespace udl::constraints
