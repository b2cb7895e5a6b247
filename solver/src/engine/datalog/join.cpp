#include "solver/src/engine/datalog/join.hpp"

#include <algorithm>

namespace udl::datalog {
namespace {

// A Once that sees few repeats among `trial` new keys lets `rest` keys pass unchecked. What passes
// it is thus at most a fixed multiple of its distinct keys, and a useless one costs little.
constexpr Word once_trial = 256;
constexpr Word once_rest = 31 * once_trial;
constexpr Word once_first_rest = 32;
constexpr Word once_enough_repeats = once_trial / 8;

/// Prefetching for fewer rows than this costs more than it saves.
constexpr Word worth_warming = 4;

}  // namespace

void Join::start(const Steps& steps, Slices input, Dealer& dealer, std::size_t member) {
  steps_ = &steps;
  input_ = input;
  dealer_ = &dealer;
  member_ = member;
  run_ = {};
  next_step_ = 0;
  if (frames_.size() < steps.steps.size()) {
    frames_.resize(steps.steps.size());
  }
  std::size_t widest_key = 0;
  for (std::size_t index = 0; index < steps.steps.size(); ++index) {
    widest_key = std::max(widest_key, steps.steps[index].key.size());
    frames_[index].group = nullptr;
    frames_[index].unchecked = once_first_rest;
  }
  // The margins keep other threads' data off these cache lines.
  memory_.clear();
  registers_ = memory_.extend(steps.registers.size() + widest_key + 2 * line_words) + line_words;
  key_ = std::copy(steps.registers.begin(), steps.registers.end(), registers_);
}

void Join::forget() {
  if (std::exchange(remembered_, 0) > 0) {
    for (std::size_t index = 0; index < steps_->steps.size(); ++index) {
      frames_[index].passed = Directory();
    }
  }
}

inline const Word* Join::key_of(const Step& step) {
  if (step.key.size() == 1) {
    return registers_ + step.key[0];
  }
  Word* next = key_;
  for (const Register source : step.key) {
    *next++ = registers_[source];
  }
  return key_;
}

inline bool Join::match(const Step& step, const Word* words) {
  for (const Match& match : step.matches) {
    if (!match.compares) {
      registers_[match.target] = words[match.offset];
    } else if (registers_[match.target] != words[match.offset]) {
      return false;
    }
  }
  return true;
}

// Lookups that follow one another wait for memory in turn. So a loop first runs ahead, and has the
// tables fetch for many rows at once. It may overwrite its own registers for that.
void Join::warm_slices(const Step& step) {
  const Table& table = *step.table;
  const Slices slices = input_.subspan(run_.begin, run_.end - run_.begin);
  table.warm(slices);
  if (step.lookup == 0) {
    return;
  }
  const Step& lookup = steps_->steps[step.lookup];
  std::array<std::uint64_t, Table::most_warmed> codes;
  std::size_t count = 0;
  for (const Slice& slice : slices) {
    if (match(step, table.key(slice.group)) &&
        (step.lookup == 1 ||
         match(steps_->steps[1], table.group(slice.group).data() + slice.begin))) {
      codes[count++] = code_of(key_of(lookup), lookup.key.size());
    }
  }
  lookup.table->warm(std::span(codes).first(count));
}

void Join::warm_rows(const Step& step, Words rows) {
  const Step& lookup = steps_->steps[step.lookup];
  std::array<std::uint64_t, Table::most_warmed> codes;
  std::size_t count = 0;
  for (std::size_t at = 0; at < rows.size(); at += step.stride) {
    if (match(step, rows.data() + at)) {
      codes[count++] = code_of(key_of(lookup), lookup.key.size());
    }
  }
  lookup.table->warm(std::span(codes).first(count));
}

void Join::warm_images(const Step& step, Words values) {
  std::array<std::uint64_t, Table::most_warmed> codes;
  std::size_t count = 0;
  for (const Word value : values) {
    registers_[step.value] = value;
    codes[count++] = code_of(key_of(step), step.key.size());
  }
  step.table->warm(std::span(codes).first(count));
}

inline bool Join::scan(const Step& step, Frame& frame) {
  for (;; ++effort_) {
    if (run_.empty()) {
      if (run_ = dealer_->next(member_); run_.empty()) {
        return false;
      }
      if (run_.end - run_.begin >= worth_warming) {
        warm_slices(step);
      }
    }
    const std::size_t number = run_.begin++;
    if (step.table == nullptr) {
      return true;
    }
    const Slice& slice = input_[number];
    if (match(step, step.table->key(slice.group))) {
      registers_[steps_->registers.size() - 1] = static_cast<Word>(number);
      frame.point_at(*step.table, slice.group);
      frame.begin = slice.begin;
      frame.end = slice.end;
      return true;
    }
  }
}

inline bool Join::each(const Step& step, Frame& frame, bool entering) {
  const Frame& source = frames_[step.source];
  if (entering) {
    frame.begin = frame.end = source.begin;
  }
  for (Word at = frame.begin; at < source.end; ++effort_) {
    if (step.lookup != 0 && at >= frame.end && source.end - at >= worth_warming * step.stride) {
      frame.end = at + std::min(source.end - at, Word{Table::most_warmed} * step.stride);
      warm_rows(step, {source.data + at, source.data + frame.end});
    }
    const Word* row = source.data + at;
    at += step.stride;
    if (match(step, row)) {
      frame.begin = at;
      return true;
    }
  }
  return false;
}

inline bool Join::find(const Step& step, Frame& frame) {
  const GroupId id = step.table->find(key_of(step));
  if (!id.exists() || step.negated) {
    return id.exists() != step.negated;
  }
  frame.point_at(*step.table, id);
  frame.begin = 0;
  frame.end = frame.group->size();
  return true;
}

inline bool Join::has(const Step& step) {
  const GroupId id = step.table->find(key_of(step));
  return (id.exists() && step.table->group(id).contains(registers_[step.value])) != step.negated;
}

bool Join::compute(const Step& step) {
  inputs_.clear();
  for (const Register input : step.key) {
    inputs_.push_back(Symbol{registers_[input]});
  }
  constexpr std::size_t effort_of_a_call = 16;
  effort_ += effort_of_a_call;
  const std::optional<Symbol> output = steps_->computation->function(inputs_);
  if (!output) {
    return false;
  }
  const auto word = static_cast<Word>(*output);
  return match(step, &word);
}

bool Join::once(const Step& step, Frame& frame) {
  if (frame.unchecked > 0) {
    --frame.unchecked;
    return true;
  }
  if (frame.passed.size() == 0) {
    frame.passed = Directory(step.key.size());
    frame.repeats = 0;
  }
  const Word* key = key_of(step);
  const std::uint64_t code = code_of(key, step.key.size());
  if (frame.passed.find(key, code) != no_word) {
    ++frame.repeats;
    return false;
  }
  frame.passed.add(key, code);
  ++remembered_;
  if (frame.passed.size() % once_trial == 0) {
    frame.unchecked = std::exchange(frame.repeats, 0) < once_enough_repeats ? once_rest : 0;
  }
  return true;
}

bool Join::sift_has(const Step& step, Frame& frame) {
  const GroupId id = step.table->find(key_of(step));
  if (!id.exists() && !step.negated) {
    return false;
  }
  const Words source = frames_[step.source].span();
  effort_ += source.size();
  frame.values.clear();
  Word* out = frame.values.extend(source.size());
  const Word* end = id.exists() ? step.table->group(id).select(source, !step.negated, out)
                                : std::copy(source.begin(), source.end(), out);
  return frame.keep(static_cast<std::size_t>(end - out), frames_[step.source].distinct);
}

bool Join::sift_differ(const Step& step, Frame& frame) {
  const Words source = frames_[step.source].span();
  effort_ += source.size();
  frame.values.clear();
  Word* out = frame.values.extend(source.size());
  const Word* end = std::remove_copy(source.begin(), source.end(), out, *key_of(step));
  return frame.keep(static_cast<std::size_t>(end - out), frames_[step.source].distinct);
}

// Groups are found a few dozen at a time before any is read, so that their cache misses overlap.
bool Join::image(const Step& step, Frame& frame) {
  const Table& table = *step.table;
  std::array<GroupId, Table::most_warmed> ids;
  Words source = frames_[step.source].span();
  effort_ += source.size();
  frame.values.clear();
  while (!source.empty()) {
    const std::size_t taken = std::min(source.size(), ids.size());
    if (step.prefetches) {
      warm_images(step, source.first(taken));
    }
    std::size_t found = 0;
    for (const Word value : source.first(taken)) {
      registers_[step.value] = value;
      const GroupId id = table.find(key_of(step));
      ids[found] = id;
      found += id.exists() ? 1U : 0U;
    }
    std::size_t total = 0;
    for (const GroupId id : std::span(ids).first(found)) {
      table.group(id).prefetch_values();
      total += table.group(id).size();
    }
    Word* out = frame.values.extend(total + Group::overrun);
    for (const GroupId id : std::span(ids).first(found)) {
      out = table.group(id).copy_to(out);
    }
    frame.values.truncate(frame.values.size() - Group::overrun);
    source = source.subspan(taken);
  }
  effort_ += frame.values.size();
  return frame.keep(frame.values.size(), false);
}

// Where a bitmap is shorter than the span, it is sent instead. It may hold more values than the
// span, but they are rows with the same key, so all that they derive is true.
inline void Join::emit_span(const Step& step, Outbox& outbox) {
  const Frame& source = frames_[step.source];
  const Words values = source.span();
  const Bits bits = source.group == nullptr ? Bits{} : source.group->bits();
  if (!bits.words.empty() && bits.words.size() < values.size()) {
    outbox.add_bits(key_of(step), bits, values.size() / 4);
  } else {
    outbox.add_values(key_of(step), values, source.distinct);
  }
}

[[gnu::always_inline]] inline bool Join::perform(const Step& step, Frame& frame, bool entering,
                                                 Outbox& outbox) {
  switch (step.action) {
    case Action::Scan:
      return scan(step, frame);
    case Action::Each:
      return each(step, frame, entering);
    case Action::Find:
      return find(step, frame);
    case Action::Has:
      return has(step);
    case Action::Differ:
      return registers_[step.key[0]] != registers_[step.value];
    case Action::Compute:
      return compute(step);
    case Action::Once:
      return once(step, frame);
    case Action::SiftHas:
      return sift_has(step, frame);
    case Action::SiftDiffer:
      return sift_differ(step, frame);
    case Action::Image:
      return image(step, frame);
    case Action::Emit:
      *outbox.add(key_of(step), 1) = step.value == anything ? 0 : registers_[step.value];
      return false;
    case Action::EmitSpan:
      emit_span(step, outbox);
      return false;
  }
  return false;
}

bool Join::resume(Shift shift) {
  const Step* steps = steps_->steps.data();
  Frame* frames = frames_.data();
  // A merge may have moved the groups that the spans lie in, but it only ever appends to them.
  for (std::size_t index = 0; index < steps_->steps.size(); ++index) {
    if (frames[index].group != nullptr) {
      frames[index].point_at(*steps[index].table, frames[index].id);
    }
  }
  std::size_t index = next_step_;
  bool entering = entering_;
  for (effort_ = 0; effort_ + shift.outbox.weight() < shift.budget; ++effort_) {
    entering = perform(steps[index], frames[index], entering, shift.outbox);
    if (!entering && index == 0) {
      next_step_ = 0;
      return false;
    }
    index = entering ? index + 1 : steps[index].back;
  }
  next_step_ = index;
  entering_ = entering;
  return true;
}

}  // namespace udl::datalog
