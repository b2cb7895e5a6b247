// A guess at which predicates have few answers, and so are worth passing on as demand. A wrong
// guess costs time, never an answer.
#pragma once

#include <cstddef>
#include <set>

#include "solver/internal/dependencies.hpp"
#include "solver/src/engine/flat_program.hpp"

namespace udl::engine {

class Narrowness {
 public:
  Narrowness(const Store& store, const FlatProgram& flat, const Dependencies& dependencies);

  /// Extensional: the rules read another relation with many times its rows. Intensional: chains of
  /// atoms tie each head variable to a constant or to a narrow predicate.
  [[nodiscard]] bool is_narrow(Symbol predicate) const;
  /// Whether it depends on a recursion, which can make much out of little.
  [[nodiscard]] bool can_spread(Symbol predicate) const { return spreading_.contains(predicate); }

 private:
  [[nodiscard]] bool has_narrow_head(const Store& store, const Rule& rule) const;

  const FlatProgram& flat_;
  const Dependencies& dependencies_;
  std::size_t few_rows_ = 0;
  std::set<Symbol> wide_;
  std::set<Symbol> spreading_;
};

}  // namespace udl::engine
