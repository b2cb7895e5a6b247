// Backtracking that jumps back to the step to blame, so that independent parts of a body add to the
// cost instead of multiplying it.
#include "solver/src/unfolding/matcher.hpp"

namespace udl::unfolding {

bool Matcher::matches(const Pattern& pattern, const Case& target, std::span<const Value> choices) {
  effort_.spend(1);
  if (pattern.update_count < target.update_count() || !has_relations_for(pattern, target)) {
    return false;
  }
  pattern_ = &pattern;
  case_ = &target;
  choices_ = choices;
  if (values_.size() < pattern.clause.names.size()) {
    values_.resize(pattern.clause.names.size());
  }
  return bind(pattern.clause.head, target.head(), 0) && find_tables() && run(0);
}

bool Matcher::find_tables() {
  effort_.spend(pattern_->relations.size());
  targets_.clear();
  std::size_t hit_count = 0;
  for (const Pattern::Use& use : pattern_->relations) {
    const Case::Table* const table = case_->find(use.relation);
    if (table == nullptr) {
      return false;
    }
    const std::size_t to_hit = is_update(use.relation.role) ? table->rows : 0;
    if (to_hit > use.literals) {
      return false;
    }
    targets_.push_back({table, hit_count, to_hit});
    hit_count += to_hit;
  }
  hits_.assign(hit_count, 0);
  return true;
}

// Variables are numbered as they occur, so the next new one is `bound`, and nothing needs undoing.
bool Matcher::bind(const Values& arguments, std::span<const Value> row, std::size_t bound) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (arguments[i] == numbered(bound)) {
      values_[bound++] = row[i];
    } else if (image_of(arguments[i], values_) != row[i]) {
      return false;
    }
  }
  return true;
}

bool Matcher::run(std::size_t index) {
  if (index == pattern_->steps.size()) {
    return true;
  }
  if (effort_.gave_up()) {
    blame_ = 0;
    return false;
  }
  switch (pattern_->steps[index].action) {
    case Pattern::Action::Find:
      return find(index);
    case Pattern::Action::Choose:
      return choose(index);
    default:
      return check(index);
  }
}

/// Whether another try at step `index` could mend the last failure. If so, notes its other causes.
bool Matcher::is_to_blame(std::size_t index, StepSet& blame) const {
  const StepSet step = only_step(index);
  blame |= index > last_step_bit ? blame_ : blame_ & ~step;
  return (blame_ & step) != 0;
}

bool Matcher::find(std::size_t index) {
  const Pattern::Step& step = pattern_->steps[index];
  const Literal& literal = pattern_->clause.body[step.literal];
  Target& target = targets_[step.relation];
  effort_.spend(1 + target.table->rows);
  StepSet blame = step.parents;
  for (std::size_t row = 0; row < target.table->rows; ++row) {
    if (!bind(literal.arguments, case_->row(*target.table, row), step.bound)) {
      continue;
    }
    std::uint32_t not_counted = 1;
    std::uint32_t& hits = is_update(literal.role()) ? hits_[target.first_hit + row] : not_counted;
    const std::size_t gain = hits == 0 ? 1 : 0;
    if (target.missed - gain > step.later) {
      blame |= step.siblings;
      continue;
    }
    ++hits;
    target.missed -= gain;
    if (run(index + 1)) {
      return true;
    }
    --hits;
    target.missed += gain;
    if (!is_to_blame(index, blame)) {
      return false;
    }
  }
  blame_ = blame;
  return false;
}

bool Matcher::choose(std::size_t index) {
  StepSet blame = 0;
  for (const Value choice : choices_) {
    values_[pattern_->steps[index].bound] = choice;
    if (run(index + 1)) {
      return true;
    }
    if (!is_to_blame(index, blame)) {
      return false;
    }
  }
  blame_ = blame;
  return false;
}

bool Matcher::check(std::size_t index) {
  const Pattern::Step& step = pattern_->steps[index];
  const Literal& literal = pattern_->clause.body[step.literal];
  effort_.spend(4);
  scratch_.clear();
  for (const Value value : literal.arguments) {
    scratch_.push_back(image_of(value, values_));
  }
  if (literal.role() == Role::Differ
          ? case_->implies_difference(scratch_)
          : !case_->contains({Role::Atom, literal.relation.name}, scratch_)) {
    return run(index + 1);
  }
  blame_ = step.parents;
  return false;
}

}  // namespace udl::unfolding
