// Runs steps on one thread. Its loops keep their state here and not on the stack, so it can stop
// after any step, for a merge or an interrupt, and go on later.
#pragma once

#include <cstddef>
#include <vector>

#include "solver/src/engine/datalog/directory.hpp"
#include "solver/src/engine/datalog/pipeline.hpp"
#include "solver/src/engine/datalog/steps.hpp"

namespace udl::datalog {

class alignas(cache_line) Join {
 public:
  /// All three must last until the join is done. Several joins may share them.
  /// No run of the dealer is longer than `Table::most_warmed`.
  void start(const Steps& steps, Slices input, Dealer& dealer, std::size_t member);
  /// Goes on within the shift's budget. Returns whether there is more to do.
  bool resume(Shift shift);
  /// How many keys the Once steps hold.
  [[nodiscard]] std::size_t remembered() const { return remembered_; }
  void forget();

 private:
  /// The state of one step.
  struct alignas(cache_line) Frame {
    /// A span is `data[begin]` up to `data[end]`. An Each has its next row in `begin`, and in
    /// `end` the first for which nothing is prefetched.
    const Word* data = nullptr;
    Word begin = 0;
    Word end = 0;
    /// If the span lies in a table, its group.
    const Group* group = nullptr;
    GroupId id{};
    /// Otherwise its values.
    Buffer<Word> values{};
    bool distinct = true;
    /// For a Once.
    Directory passed{};
    Word unchecked = 0;
    Word repeats = 0;

    [[nodiscard]] Words span() const { return {data + begin, data + end}; }
    void point_at(const Table& table, GroupId group_id) {
      id = group_id;
      group = &table.group(id);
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

  bool perform(const Step& step, Frame& frame, bool entering, Outbox& outbox);
  bool scan(const Step& step, Frame& frame);
  bool each(const Step& step, Frame& frame, bool entering);
  bool find(const Step& step, Frame& frame);
  bool has(const Step& step);
  bool compute(const Step& step);
  bool once(const Step& step, Frame& frame);
  bool sift_has(const Step& step, Frame& frame);
  bool sift_differ(const Step& step, Frame& frame);
  bool image(const Step& step, Frame& frame);
  void emit_span(const Step& step, Outbox& outbox);

  void warm_slices(const Step& step);
  void warm_rows(const Step& step, Words rows);
  void warm_images(const Step& step, Words values);
  bool match(const Step& step, const Word* words);
  const Word* key_of(const Step& step);

  const Steps* steps_ = nullptr;
  Slices input_;
  Dealer* dealer_ = nullptr;
  std::size_t member_ = 0;
  Dealer::Run run_;
  std::size_t next_step_ = 0;
  bool entering_ = true;
  /// The steps of this shift, and the values that they went through.
  std::size_t effort_ = 0;
  std::size_t remembered_ = 0;
  std::vector<Frame> frames_;
  Buffer<Word> memory_;
  /// Both lie in `memory_`.
  Word* registers_ = nullptr;
  Word* key_ = nullptr;
  std::vector<Symbol> inputs_;
};

}  // namespace udl::datalog
