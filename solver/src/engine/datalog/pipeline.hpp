// Every row reaches its index this way: threads fill their outboxes for a moment, then merge them
// shard by shard. Between two such batches the calling thread checks the limits.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "solver/src/engine/datalog/chunk_queue.hpp"
#include "solver/src/engine/datalog/datalog.hpp"
#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/engine/datalog/outbox.hpp"
#include "solver/src/threads/threads.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::datalog {

/// The same rows in slices short enough to share out. `storage` holds them if any had to be cut.
Slices shortened(Slices slices, Word stride, Buffer<Slice>& storage);

/// One thread's part in a batch: it stops once its steps and its outbox's weight reach the budget.
struct Producer {
  std::size_t thread;
  Outbox& outbox;
  std::size_t budget;
};

enum class Sharing : std::uint8_t {
  /// Any thread may produce.
  Free,
  /// Only the calling thread.
  Alone,
  /// Only the calling thread, and the index does not change until it is done.
  Isolated,
};

/// Whether rows count towards Limits::max_rows.
enum class RowSource : std::uint8_t { Derived, Copied };

class Pipeline {
 public:
  Pipeline(const Limits& limits, std::size_t max_steps, std::size_t threads);

  [[nodiscard]] std::size_t threads() const { return outboxes_.size(); }
  [[nodiscard]] std::size_t steps_left() const { return steps_left_; }
  /// The relation whose rows are derived next.
  void work_on(const Relation& relation) { relation_ = &relation; }

  /// Calls `produce` until it says that nothing is left. Returns how many rows were new.
  std::size_t fill(Index& index, RowSource source, Sharing sharing,
                   Callback<bool(Producer)> produce);

  /// Calls `work(shard, thread)` for each shard in the set, on all threads if `weight` repays that.
  void share(ShardSet shards, std::size_t weight,
             Callback<void(std::size_t, std::size_t)> work) const;

  /// Throws LimitReached if time is up, and reports progress now and then.
  void check();
  /// Throws LimitReached if these are too many. Any thread may call it.
  void check_rows(std::size_t rows) const { limits_.check_rows(rows, work()); }

 private:
  void count_derived(std::size_t rows, const Index& index);
  void count_steps(std::size_t steps);
  /// Returns whether anything is left to produce.
  bool fill_outboxes(const Index& index, std::size_t producers, Callback<bool(Producer)> produce);
  std::size_t merge(Index& index, std::size_t producers);
  [[nodiscard]] std::string work() const;

  const Limits& limits_;
  /// One for each thread.
  std::vector<Outbox> outboxes_;
  const Relation* relation_ = nullptr;
  std::size_t derived_ = 0;
  std::size_t steps_left_;
  std::size_t unchecked_ = 0;
  bool has_shared_ = false;
  std::chrono::steady_clock::time_point next_report_;
};

}  // namespace udl::datalog
