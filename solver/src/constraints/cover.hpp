// A disjunction of cubes, indexed so that a question about a conjunction reads few of them.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "solver/src/constraints/pattern_index.hpp"
#include "solver/src/constraints/point.hpp"

namespace udl::constraints {

class Cover {
 public:
  /// Refers to both arguments. The cubes need not be solved.
  Cover(const Context& context, const Cubes& cubes);

  /// Makes the other calls pass over one cube, or see it again.
  void set_ignored(std::size_t cube, bool ignored) { ignored_[cube] = ignored; }

  /// Whether some solution of `form` is in a cube.
  bool meets(SolvedForm& form);
  /// Whether every solution of `form` is.
  bool covers(SolvedForm& form);
  /// What each cube still asks where `form` holds, in solved form. Those that fail are left out.
  [[nodiscard]] Cubes under(const SolvedForm& form) const;

 private:
  /// The value of a variable, or the truth of a comparison.
  struct Column {
    Term left;
    std::optional<Term> right;
  };

  static std::vector<Column> frequent_columns(const Cubes& cubes);
  [[nodiscard]] PatternIndex::Matches compatible_with(const SolvedForm& form) const;
  [[nodiscard]] PatternIndex::Matches around(const Point& point) const;
  template <class Accept>
  bool find(const PatternIndex::Matches& matches, const Accept& accept);
  const Cube* best_obstacle(const SolvedForm& form, const Point& point);

  const Context& context_;
  const Cubes& cubes_;
  std::vector<Column> columns_;
  PatternIndex index_;
  std::vector<bool> ignored_;
  /// How often each cube was in the way. Those that keep coming back are tried first.
  std::vector<std::uint32_t> times_met_;
  /// Where the last question was answered, and the next one starts.
  std::size_t last_found_ = 0;
};

}  // namespace udl::constraints
