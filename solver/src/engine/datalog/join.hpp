// Runs a rule's loops on one thread. They keep their state here and not on the stack, so it
// can stop after any instruction, for a merge or an interrupt, and go on later.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/src/engine/datalog/directory.hpp"
#include "solver/src/engine/datalog/loops.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"

namespace udl::datalog {

class alignas(cache_line) Join {
 public:
  /// All three must last until the join is done. Several joins may share them.
  /// No chunk is larger than `tuning::most_prefetched`.
  void start(const Loops& loops, Slices input, ChunkQueue& chunks, std::size_t thread);
  /// Goes on within the producer's budget. Returns whether there is more to do.
  bool resume(Producer producer);
  /// How many steps the last `resume` took.
  [[nodiscard]] std::size_t steps() const { return steps_; }
  /// How many keys the Once instructions hold.
  [[nodiscard]] std::size_t remembered() const { return remembered_; }
  void forget();

 private:
  /// The state of one instruction.
  struct alignas(cache_line) Frame {
    /// A span is `data[begin]` up to `data[end]`. An Each has its next row in `begin`, and in
    /// `end` the first for which nothing is prefetched.
    const Word* data = nullptr;
    Word begin = 0;
    Word end = 0;
    /// If the span lies in an index, its group.
    const Group* group = nullptr;
    GroupId id{};
    /// Otherwise its values.
    Buffer<Word> values{};
    bool distinct = true;
    /// For an Intersect, the Find with the smallest set, and how much of that is done.
    Word smallest = 0;
    Word done = 0;
    /// For a Once.
    Directory passed{};
    Word unchecked = 0;
    Word repeats = 0;

    [[nodiscard]] Words span() const { return {data + begin, data + end}; }
    void point_at(const Index& index, GroupId group_id) {
      id = group_id;
      group = &index.group(id);
      data = group->data();
      distinct = true;
    }
    /// Makes the first `count` values the span, and says whether there are any.
    bool keep(std::size_t count, bool are_distinct) {
      distinct = are_distinct;
      data = values.data();
      begin = 0;
      end = static_cast<Word>(count);
      return count > 0;
    }
  };

  bool perform(const Instruction& instruction, Frame& frame, bool entering, Outbox& outbox);
  bool scan(const Instruction& instruction, Frame& frame);
  bool each(const Instruction& instruction, Frame& frame, bool entering);
  bool find(const Instruction& instruction, Frame& frame);
  bool has(const Instruction& instruction);
  bool compute(const Instruction& instruction);
  bool once(const Instruction& instruction, Frame& frame);
  bool filter_has(const Instruction& instruction, Frame& frame);
  bool filter_differ(const Instruction& instruction, Frame& frame);
  bool image(const Instruction& instruction, Frame& frame);
  bool intersect(const Instruction& instruction, Frame& frame, bool entering);
  void emit_span(const Instruction& instruction, Outbox& outbox);

  void prefetch_lookups(const Instruction& lookup, std::size_t count, const auto& bind);
  void prefetch_slices(const Instruction& instruction);
  bool match(const Instruction& instruction, const Word* words);
  const Word* key_of(const Instruction& instruction);

  const Loops* loops_ = nullptr;
  Slices input_;
  ChunkQueue* chunks_ = nullptr;
  std::size_t thread_ = 0;
  Chunk chunk_;
  std::size_t next_ = 0;
  bool entering_ = true;
  /// A step is one instruction, or one value that an instruction goes through.
  std::size_t steps_ = 0;
  std::size_t remembered_ = 0;
  std::vector<Frame> frames_;
  Buffer<Word> memory_;
  /// Both lie in `memory_`.
  Word* registers_ = nullptr;
  Word* key_ = nullptr;
  std::vector<Symbol> inputs_;
};

}  // namespace udl::datalog
