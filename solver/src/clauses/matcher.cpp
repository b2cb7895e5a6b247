// Backtracking that jumps back to the instruction to blame, so that independent parts of a body add
// to the cost instead of multiplying it.
#include "solver/src/clauses/matcher.hpp"

namespace udl::clauses {

bool Matcher::matches(const Pattern& pattern, const Subject& subject,
                      std::span<const Term> choices) {
  steps_.spend(1);
  if (pattern.update_count < subject.update_count() || !has_functors_for(pattern, subject)) {
    return false;
  }
  pattern_ = &pattern;
  subject_ = &subject;
  choices_ = choices;
  if (values_.size() < pattern.clause.names.size()) {
    values_.resize(pattern.clause.names.size());
  }
  return bind(pattern.clause.head, subject.head(), 0) && find_buckets() && search();
}

bool Matcher::find_buckets() {
  steps_.spend(pattern_->functors.size());
  uses_.clear();
  std::size_t hit_count = 0;
  for (const Pattern::Count& count : pattern_->functors) {
    const Subject::Bucket* const bucket = subject_->find(count.functor);
    if (bucket == nullptr) {
      return false;
    }
    const std::size_t to_hit = is_update(count.functor.role) ? bucket->rows : 0;
    if (to_hit > count.literals) {
      return false;
    }
    uses_.push_back({bucket, hit_count, to_hit});
    hit_count += to_hit;
  }
  hits_.assign(hit_count, 0);
  return true;
}

// Variables are numbered as they occur, so the next new one is `bound`, and nothing needs undoing.
bool Matcher::bind(const Arguments& arguments, std::span<const Term> row, std::size_t bound) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    if (arguments[i] == numbered(bound)) {
      values_[bound++] = row[i];
    } else if (image_of(arguments[i], values_) != row[i]) {
      return false;
    }
  }
  return true;
}

bool Matcher::search() {
  const std::vector<Pattern::Instruction>& instructions = pattern_->instructions;
  if (frames_.size() <= instructions.size()) {
    frames_.resize(instructions.size() + 1);
  }
  frames_[0] = {};
  for (std::size_t index = 0; index < instructions.size();) {
    if (steps_.gave_up()) {
      return false;
    }
    if (advance(instructions[index], frames_[index])) {
      frames_[++index] = {};
    } else if (!jump_back(index)) {
      return false;
    }
  }
  return true;
}

/// Goes back to the latest instruction at which another try could mend the failure at `index`.
bool Matcher::jump_back(std::size_t& index) {
  const InstructionSet blame = frames_[index].blame | pattern_->instructions[index].parents;
  while (index-- > 0) {
    const Pattern::Instruction& instruction = pattern_->instructions[index];
    if (instruction.action == Pattern::Action::Check) {
      continue;
    }
    if (instruction.action == Pattern::Action::Find &&
        is_update(pattern_->clause.body[instruction.literal].role())) {
      Use& use = uses_[instruction.functor];
      use.missed += --hits_[use.first_hit + frames_[index].next - 1] == 0 ? 1U : 0U;
    }
    if ((blame & only(index)) != 0) {
      frames_[index].blame |= index > last_bit ? blame : blame & ~only(index);
      return true;
    }
  }
  return false;
}

bool Matcher::advance(const Pattern::Instruction& instruction, Frame& frame) {
  if (instruction.action == Pattern::Action::Find) {
    return find(instruction, frame);
  }
  if (instruction.action == Pattern::Action::Check) {
    return check(pattern_->clause.body[instruction.literal]);
  }
  if (frame.next == choices_.size()) {
    return false;
  }
  values_[instruction.bound] = choices_[frame.next++];
  return true;
}

bool Matcher::find(const Pattern::Instruction& instruction, Frame& frame) {
  const Literal& literal = pattern_->clause.body[instruction.literal];
  Use& use = uses_[instruction.functor];
  if (frame.next == 0) {
    steps_.spend(1 + use.bucket->rows);
  }
  for (std::size_t row = frame.next; row < use.bucket->rows; ++row) {
    if (!bind(literal.arguments, subject_->row(*use.bucket, row), instruction.bound)) {
      continue;
    }
    if (is_update(literal.role())) {
      std::uint32_t& hits = hits_[use.first_hit + row];
      const std::size_t missed = use.missed - (hits == 0 ? 1 : 0);
      if (missed > instruction.later) {
        frame.blame |= instruction.siblings;
        continue;
      }
      ++hits;
      use.missed = missed;
    }
    frame.next = row + 1;
    return true;
  }
  return false;
}

bool Matcher::check(const Literal& literal) {
  steps_.spend(4 + subject_->size_of_differences() / 16);
  scratch_.clear();
  for (const Term argument : literal.arguments) {
    scratch_.push_back(image_of(argument, values_));
  }
  return literal.role() == Role::Differ
             ? subject_->implies_difference(scratch_)
             : !subject_->contains({Role::Atom, literal.functor.name}, scratch_);
}

}  // namespace udl::clauses
