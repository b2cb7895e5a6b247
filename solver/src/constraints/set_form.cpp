#include "solver/src/constraints/set_form.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/constraints/colouring.hpp"
#include "solver/src/constraints/point.hpp"

namespace udl::constraints {

const Cells& SetForm::cells(Term term) const {
  const Term root = form_.find(term);
  if (is_constant(root)) {
    return partition_->of(root);
  }
  const bool is_narrowed = number_of(root) < cells_.size() && cells_[number_of(root)];
  return is_narrowed ? *cells_[number_of(root)] : partition_->universe();
}

bool SetForm::assume(const Assumption& assumption) {
  marks_.push_back({form_.assumed().size(), removals_.size()});
  const bool holds = add(assumption);
  if (!holds) {
    retract_to(size() - 1);
  }
  return holds;
}

bool SetForm::add(const Assumption& assumption) {
  const auto [left, right, equal] = assumption.literal;
  if (assumption.set != nullptr) {
    return remove(left, equal ? difference(cells(left), *assumption.set)
                              : intersection(cells(left), *assumption.set));
  }
  if (partition_ == nullptr) {
    return form_.assume(assumption.literal);
  }
  if (equal) {
    return remove(left, difference(cells(left), cells(right))) &&
           remove(right, difference(cells(right), cells(left))) && form_.assume(assumption.literal);
  }
  const Literal classes = oriented(form_.find(left), form_.find(right), false);
  return form_.assume(classes) &&
         (!classes.is_exclusion() ||
          remove(classes.left, intersection(cells(classes.left), cells(classes.right))));
}

bool SetForm::remove(Term term, Cells cells) {
  if (cells.empty()) {
    return true;
  }
  Cells rest = difference(this->cells(term), cells);
  if (rest.empty()) {
    return false;
  }
  const std::size_t variable = number_of(form_.find(term));
  cells_.resize(std::max(cells_.size(), variable + 1));
  cells_[variable] = std::move(rest);
  removals_.push_back({variable, std::move(cells)});
  return true;
}

void SetForm::retract_to(std::size_t count) {
  if (count >= size()) {
    return;
  }
  form_.retract_to(marks_[count].literals);
  for (; removals_.size() > marks_[count].removals; removals_.pop_back()) {
    Cells& narrowed = cells_[removals_.back().variable].value();
    narrowed = united(narrowed, removals_.back().cells);
  }
  marks_.resize(count);
}

std::optional<bool> SetForm::value(const Assumption& assumption) const {
  const auto [left, right, equal] = assumption.literal;
  if (assumption.set == nullptr) {
    const bool are_apart = partition_ != nullptr && intersection(cells(left), cells(right)).empty();
    return are_apart ? !equal : form_.value(assumption.literal);
  }
  const Cells inside = intersection(cells(left), *assumption.set);
  if (inside.empty() || inside == cells(left)) {
    return inside.empty() != equal;
  }
  return std::nullopt;
}

std::optional<std::vector<Value>> SetForm::coloured(const std::vector<Term>& classes) const {
  Adjacency graph = disequalities(form_, classes);
  std::vector<std::vector<Value>> choices;
  std::vector<Value> palette;
  for (std::size_t i = 0; i < classes.size(); ++i) {
    Cells free = cells(classes[i]);
    for (const Term constant : form_.excluded(classes[i])) {
      if (const Cells taken = intersection(free, cells(constant)); !taken.empty()) {
        free = difference(free, taken);
      }
    }
    choices.push_back(partition_->values(free, graph[i].size() + 1));
    palette.insert(palette.end(), choices.back().begin(), choices.back().end());
  }
  std::ranges::sort(palette);
  std::vector<Colours> lists(classes.size());
  for (std::size_t i = 0; i < classes.size(); ++i) {
    for (const Value choice : choices[i]) {
      const auto place = std::ranges::lower_bound(palette, choice);
      lists[i].push_back(static_cast<std::size_t>(place - palette.begin()));
    }
  }
  const std::optional<Colours> colours = colour(context_, std::move(graph), std::move(lists));
  if (!colours) {
    return std::nullopt;
  }
  std::vector<Value> values;
  for (const std::size_t place : *colours) {
    values.push_back(palette[place]);
  }
  return values;
}

bool SetForm::is_solvable() const {
  return partition_ == nullptr ? constraints::is_solvable(context_, form_)
                               : coloured(form_.restricted_classes()).has_value();
}

std::vector<Term> SetForm::solution(Store& store, std::size_t count) const {
  std::vector<Term> solution;
  for (std::size_t variable = 0; variable < count; ++variable) {
    solution.push_back(form_.find(numbered(variable)));
  }
  if (partition_ == nullptr) {
    std::ranges::transform(solution, solution.begin(), Point::in(context_, form_).value());
    return solution;
  }
  const std::vector<Term> classes = form_.restricted_classes();
  const std::vector<Value> values = coloured(classes).value();
  for (Term& root : solution) {
    const auto place = std::ranges::lower_bound(classes, root);
    if (place != classes.end() && *place == root) {
      root = partition_->constant(store, values[static_cast<std::size_t>(place - classes.begin())]);
    } else if (is_variable(root)) {
      root = partition_->constant(store, partition_->values(cells(root), 1).front());
    }
  }
  return solution;
}

}  // namespace udl::constraints
