#include "solver/src/constraints/point.hpp"

#include <algorithm>

#include "solver/src/constraints/colouring.hpp"

namespace udl::constraints {

std::optional<Point> Point::in(const Context& context, const SolvedForm& form) {
  Point point(form);
  if (!context.universe().is_finite()) {
    return point;
  }
  point.otherwise_ = as_constant(context.universe().constants().front());
  const std::vector<Term> classes = form.restricted_classes();
  const auto colours = colour(context, form, classes);
  if (!colours) {
    return std::nullopt;
  }
  for (std::size_t i = 0; i < classes.size(); ++i) {
    point.values_.emplace_back(classes[i], (*colours)[i]);
  }
  return point;
}

Term Point::operator()(Term term) const {
  const Term found = form_->find(term);
  if (is_constant(found) || !otherwise_) {
    return found;
  }
  const auto entry = std::lower_bound(values_.begin(), values_.end(), std::pair(found, Term{}));
  return entry != values_.end() && entry->first == found ? entry->second : *otherwise_;
}

bool Point::satisfies(const Cube& cube) const {
  for (auto next = cube.begin(); next != cube.end();) {
    const Term left = (*this)(next->left);
    if (next->is_exclusion()) {
      const auto last = end_of_exclusions(next, cube);
      if (std::binary_search(next, last, Literal{next->left, left, false})) {
        return false;
      }
      next = last;
    } else if ((left == (*this)(next->right)) == next->equal) {
      ++next;
    } else {
      return false;
    }
  }
  return true;
}

bool is_solvable(const Context& context, const SolvedForm& form) {
  // A class has at most one disequality for each literal, so few literals leave it a value.
  const Universe& universe = context.universe();
  return !universe.is_finite() || form.assumed().size() < universe.constants().size() ||
         colour(context, form, form.restricted_classes()).has_value();
}

bool is_solvable(const Context& context, const Cube& cube) {
  SolvedForm form;
  return form.assume(cube) && is_solvable(context, form);
}

}  // namespace udl::constraints
