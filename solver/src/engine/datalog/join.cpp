#include "solver/src/engine/datalog/join.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {

void Join::start(const Loops& loops, Slices input, ChunkQueue& chunks, std::size_t thread) {
  loops_ = &loops;
  input_ = input;
  chunks_ = &chunks;
  thread_ = thread;
  chunk_ = {};
  next_ = 0;
  if (frames_.size() < loops.code.size()) {
    frames_.resize(loops.code.size());
  }
  std::size_t widest_key = 0;
  for (std::size_t place = 0; place < loops.code.size(); ++place) {
    widest_key = std::max(widest_key, loops.code[place].key.size());
    frames_[place].group = nullptr;
    frames_[place].unchecked = tuning::visits_before_once;
  }
  // The margins keep other threads' data off these cache lines.
  memory_.clear();
  registers_ = memory_.extend(loops.registers.size() + widest_key + 2 * line_words) + line_words;
  key_ = std::copy(loops.registers.begin(), loops.registers.end(), registers_);
}

void Join::forget() {
  if (std::exchange(remembered_, 0) > 0) {
    for (std::size_t place = 0; place < loops_->code.size(); ++place) {
      frames_[place].passed = Directory();
    }
  }
}

inline const Word* Join::key_of(const Instruction& instruction) {
  if (instruction.key.size() == 1) {
    return registers_ + instruction.key[0];
  }
  Word* next = key_;
  for (const Register source : instruction.key) {
    *next++ = registers_[source];
  }
  return key_;
}

inline bool Join::match(const Instruction& instruction, const Word* words) {
  for (const Match& match : instruction.matches) {
    if (!match.compares) {
      registers_[match.target] = words[match.offset];
    } else if (registers_[match.target] != words[match.offset]) {
      return false;
    }
  }
  return true;
}

// Lookups that follow one another wait for memory in turn. So a loop first runs ahead, and has the
// indexes fetch for many rows at once. It may overwrite its own registers for that.
void Join::prefetch_lookups(const Instruction& lookup, std::size_t count, const auto& bind) {
  std::array<std::uint64_t, tuning::most_prefetched> codes;
  std::size_t found = 0;
  for (std::size_t row = 0; row < count; ++row) {
    if (bind(row)) {
      codes[found++] = code_of(key_of(lookup), lookup.key.size());
    }
  }
  lookup.index->prefetch(std::span(codes).first(found));
}

void Join::prefetch_slices(const Instruction& instruction) {
  const Index& index = *instruction.index;
  const Slices slices = input_.subspan(chunk_.begin, chunk_.end - chunk_.begin);
  index.prefetch(slices);
  if (instruction.lookup == 0) {
    return;
  }
  prefetch_lookups(loops_->code[instruction.lookup], slices.size(), [&](std::size_t row) {
    const Slice& slice = slices[row];
    return match(instruction, index.key(slice.group)) &&
           (instruction.lookup == 1 ||
            match(loops_->code[1], index.group(slice.group).data() + slice.begin));
  });
}

inline bool Join::scan(const Instruction& instruction, Frame& frame) {
  for (;; ++steps_) {
    if (chunk_.empty()) {
      if (chunk_ = chunks_->next(thread_); chunk_.empty()) {
        return false;
      }
      if (chunk_.end - chunk_.begin >= tuning::fewest_prefetched) {
        prefetch_slices(instruction);
      }
    }
    const std::size_t number = chunk_.begin++;
    if (instruction.index == nullptr) {
      return true;
    }
    const Slice& slice = input_[number];
    if (match(instruction, instruction.index->key(slice.group))) {
      registers_[loops_->registers.size() - 1] = static_cast<Word>(number);
      frame.point_at(*instruction.index, slice.group);
      frame.begin = slice.begin;
      frame.end = slice.end;
      return true;
    }
  }
}

inline bool Join::each(const Instruction& instruction, Frame& frame, bool entering) {
  const Frame& source = frames_[instruction.source];
  if (entering) {
    frame.begin = frame.end = source.begin;
  }
  for (Word at = frame.begin; at < source.end; ++steps_) {
    if (instruction.lookup != 0 && at >= frame.end &&
        source.end - at >= tuning::fewest_prefetched * instruction.stride) {
      const Word rows = std::min((source.end - at) / instruction.stride, tuning::most_prefetched);
      frame.end = at + rows * instruction.stride;
      prefetch_lookups(loops_->code[instruction.lookup], rows, [&](std::size_t row) {
        return match(instruction, source.data + at + row * instruction.stride);
      });
    }
    const Word* row = source.data + at;
    at += instruction.stride;
    if (match(instruction, row)) {
      frame.begin = at;
      return true;
    }
  }
  return false;
}

inline bool Join::find(const Instruction& instruction, Frame& frame) {
  const GroupId id = instruction.index->find(key_of(instruction));
  if (!id.exists() || instruction.negated) {
    return id.exists() != instruction.negated;
  }
  frame.point_at(*instruction.index, id);
  frame.begin = 0;
  frame.end = frame.group->size();
  return true;
}

inline bool Join::has(const Instruction& instruction) {
  const GroupId id = instruction.index->find(key_of(instruction));
  return (id.exists() && instruction.index->group(id).contains(registers_[instruction.value])) !=
         instruction.negated;
}

bool Join::compute(const Instruction& instruction) {
  inputs_.clear();
  for (const Register input : instruction.key) {
    inputs_.push_back(Symbol{registers_[input]});
  }
  steps_ += tuning::steps_per_computation;
  const std::optional<Symbol> output = loops_->computation->function(inputs_);
  if (!output) {
    return false;
  }
  const auto word = static_cast<Word>(*output);
  return match(instruction, &word);
}

bool Join::once(const Instruction& instruction, Frame& frame) {
  if (frame.unchecked > 0) {
    --frame.unchecked;
    return true;
  }
  if (frame.passed.size() == 0) {
    frame.passed = Directory(instruction.key.size());
    frame.repeats = 0;
  }
  const Word* key = key_of(instruction);
  const std::uint64_t code = code_of(key, instruction.key.size());
  if (frame.passed.find(key, code) != no_word) {
    ++frame.repeats;
    return false;
  }
  frame.passed.add(key, code);
  ++remembered_;
  if (frame.passed.size() % tuning::once_trial == 0) {
    frame.unchecked =
        std::exchange(frame.repeats, 0) < tuning::once_enough_repeats ? tuning::once_unchecked : 0;
  }
  return true;
}

bool Join::filter_has(const Instruction& instruction, Frame& frame) {
  const GroupId id = instruction.index->find(key_of(instruction));
  if (!id.exists() && !instruction.negated) {
    return false;
  }
  const Words source = frames_[instruction.source].span();
  steps_ += source.size();
  frame.values.clear();
  Word* out = frame.values.extend(source.size());
  const Word* end = id.exists()
                        ? instruction.index->group(id).select(source, !instruction.negated, out)
                        : std::copy(source.begin(), source.end(), out);
  return frame.keep(static_cast<std::size_t>(end - out), frames_[instruction.source].distinct);
}

bool Join::filter_differ(const Instruction& instruction, Frame& frame) {
  const Words source = frames_[instruction.source].span();
  steps_ += source.size();
  frame.values.clear();
  Word* out = frame.values.extend(source.size());
  const Word* end = std::remove_copy(source.begin(), source.end(), out, *key_of(instruction));
  return frame.keep(static_cast<std::size_t>(end - out), frames_[instruction.source].distinct);
}

// Groups are found a few dozen at a time before any is read, so that their cache misses overlap.
bool Join::image(const Instruction& instruction, Frame& frame) {
  const Index& index = *instruction.index;
  std::array<GroupId, tuning::most_prefetched> ids;
  Words source = frames_[instruction.source].span();
  steps_ += source.size();
  frame.values.clear();
  while (!source.empty()) {
    const std::size_t taken = std::min(source.size(), ids.size());
    if (instruction.prefetches) {
      prefetch_lookups(instruction, taken, [&](std::size_t row) {
        registers_[instruction.value] = source[row];
        return true;
      });
    }
    std::size_t found = 0;
    for (const Word value : source.first(taken)) {
      registers_[instruction.value] = value;
      const GroupId id = index.find(key_of(instruction));
      ids[found] = id;
      found += id.exists() ? 1U : 0U;
    }
    std::size_t total = 0;
    for (const GroupId id : std::span(ids).first(found)) {
      index.group(id).prefetch_values();
      total += index.group(id).size();
    }
    Word* out = frame.values.extend(total + Group::overrun);
    for (const GroupId id : std::span(ids).first(found)) {
      out = index.group(id).copy_to(out);
    }
    frame.values.resize(frame.values.size() - Group::overrun);
    source = source.subspan(taken);
  }
  steps_ += frame.values.size();
  return frame.keep(frame.values.size(), false);
}

bool Join::intersect(const Instruction& instruction, Frame& frame, bool entering) {
  if (entering) {
    frame.smallest =
        std::ranges::min(instruction.sets, {}, [&](Word find) { return frames_[find].end; });
    frame.done = 0;
    frame.values.resize(tuning::values_per_intersection);
  }
  const Words candidates = frames_[frame.smallest].span();
  while (frame.done < candidates.size()) {
    const Words rest = candidates.subspan(frame.done);
    Words values = rest.first(std::min(rest.size(), frame.values.size()));
    frame.done += static_cast<Word>(values.size());
    for (const Word find : instruction.sets) {
      if (find != frame.smallest) {
        steps_ += values.size();
        values = {frame.values.data(),
                  frames_[find].group->select(values, true, frame.values.data())};
      }
    }
    if (frame.keep(values.size(), true)) {
      return true;
    }
  }
  return false;
}

// Where a bitmap is shorter than the span, it is sent instead. It may hold more values than the
// span, but they are rows with the same key, so all that they derive is true.
inline void Join::emit_span(const Instruction& instruction, Outbox& outbox) {
  const Frame& source = frames_[instruction.source];
  const Words values = source.span();
  const Bits bits = source.group == nullptr ? Bits{} : source.group->bits();
  if (!bits.words.empty() && bits.words.size() < values.size()) {
    outbox.add_bits(key_of(instruction), bits, values.size() / 4);
  } else {
    outbox.add_values(key_of(instruction), values, source.distinct);
  }
}

[[gnu::always_inline]] inline bool Join::perform(const Instruction& instruction, Frame& frame,
                                                 bool entering, Outbox& outbox) {
  switch (instruction.opcode) {
    case Opcode::Scan:
      return scan(instruction, frame);
    case Opcode::Each:
      return each(instruction, frame, entering);
    case Opcode::Find:
      return find(instruction, frame);
    case Opcode::Has:
      return has(instruction);
    case Opcode::Differ:
      return registers_[instruction.key[0]] != registers_[instruction.value];
    case Opcode::Compute:
      return compute(instruction);
    case Opcode::Once:
      return once(instruction, frame);
    case Opcode::FilterHas:
      return filter_has(instruction, frame);
    case Opcode::FilterDiffer:
      return filter_differ(instruction, frame);
    case Opcode::Image:
      return image(instruction, frame);
    case Opcode::Intersect:
      return intersect(instruction, frame, entering);
    case Opcode::Emit:
      *outbox.add(key_of(instruction), 1) =
          instruction.value == anything ? 0 : registers_[instruction.value];
      return false;
    case Opcode::EmitSpan:
      emit_span(instruction, outbox);
      return false;
  }
  return false;
}

bool Join::resume(Producer producer) {
  const Instruction* code = loops_->code.data();
  Frame* frames = frames_.data();
  // A merge may have moved the groups that the spans lie in, but it only ever appends to them.
  for (std::size_t place = 0; place < loops_->code.size(); ++place) {
    if (frames[place].group != nullptr) {
      frames[place].point_at(*code[place].index, frames[place].id);
    }
  }
  std::size_t place = next_;
  bool entering = entering_;
  for (steps_ = 0; steps_ + producer.outbox.weight() < producer.budget; ++steps_) {
    entering = perform(code[place], frames[place], entering, producer.outbox);
    if (!entering && place == 0) {
      next_ = 0;
      return false;
    }
    place = entering ? place + 1 : code[place].back;
  }
  next_ = place;
  entering_ = entering;
  return true;
}

}  // namespace udl::datalog
