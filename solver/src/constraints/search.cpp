#include "solver/src/constraints/search.hpp"

namespace udl::constraints {
namespace {

/// The ways out of one cube: each breaks one literal, and keeps those that were tried before.
class Exits {
 public:
  Exits(const Cube& cube, const SolvedForm& form)
      : cube_(&cube), next_(cube.begin()), kept_(form.assumed().size()) {}

  bool take_next(SolvedForm& form) {
    form.retract_to(kept_);
    if (broken_) {
      form.assume(*broken_);
      kept_ = form.assumed().size();
    }
    broken_ = next_undecided(form);
    // Disequalities go first, because breaking one gives a value, which leaves few obstacles.
    if (!broken_ && !at_equalities_) {
      at_equalities_ = true;
      next_ = cube_->begin();
      broken_ = next_undecided(form);
    }
    return broken_ && form.assume(broken_->opposite());
  }

 private:
  std::optional<Literal> next_undecided(const SolvedForm& form) {
    while (next_ != cube_->end()) {
      if (next_->is_exclusion() && (at_equalities_ || is_constant(form.find(next_->left)))) {
        next_ = end_of_exclusions(next_, *cube_);
      } else if (const Literal literal = *next_++;
                 literal.equal == at_equalities_ && !form.value(literal)) {
        return literal;
      }
    }
    return std::nullopt;
  }

  const Cube* cube_;
  Cube::const_iterator next_;
  std::size_t kept_;
  std::optional<Literal> broken_;
  bool at_equalities_ = false;
};

}  // namespace

bool escape(const Context& context, SolvedForm& form, const ObstacleAt& obstacle_at) {
  std::vector<Exits> path;
  do {
    context.tick();
    if (const auto point = Point::in(context, form)) {
      const Cube* const obstacle = obstacle_at(*point);
      if (obstacle == nullptr) {
        return true;
      }
      path.emplace_back(*obstacle, form);
    }
    while (!path.empty() && !path.back().take_next(form)) {
      path.pop_back();
    }
  } while (!path.empty());
  return false;
}

}  // namespace udl::constraints
