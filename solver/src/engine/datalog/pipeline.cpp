#include "solver/src/engine/datalog/pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>

#include "solver/src/tuning.hpp"
#include "udl/kernel/error.hpp"

namespace udl::datalog {
namespace {

constexpr std::chrono::milliseconds report_interval{100};

}  // namespace

Slices shortened(Slices slices, Word stride, Buffer<Slice>& storage) {
  const Word longest = tuning::most_rows_per_chunk * stride;
  const auto is_long = [&](const Slice& slice) { return slice.end - slice.begin > longest; };
  if (std::none_of(slices.begin(), slices.end(), is_long)) {
    return slices;
  }
  storage.clear();
  for (Slice slice : slices) {
    for (; is_long(slice); slice.begin += longest) {
      storage.push_back({slice.group, slice.begin, slice.begin + longest});
    }
    storage.push_back(slice);
  }
  return storage;
}

Pipeline::Pipeline(const Limits& limits, std::size_t max_steps, std::size_t threads)
    : limits_(limits),
      outboxes_(std::clamp<std::size_t>(threads, 1, most_shards)),
      steps_left_(max_steps),
      next_report_(std::chrono::steady_clock::now() + report_interval) {}

std::size_t Pipeline::fill(Index& index, RowSource source, Sharing sharing,
                           Callback<bool(Producer)> produce) {
  Outbox& own = outboxes_[0];
  own.open(index);
  std::size_t budget =
      has_shared_ ? tuning::steps_before_sharing_again : tuning::steps_worth_sharing;
  bool more = produce({0, own, budget});
  while (more && sharing == Sharing::Isolated) {
    count_steps(std::exchange(budget, tuning::batch_budget));
    check();
    more = produce({0, own, own.weight() + tuning::batch_budget});
  }
  std::size_t added = 0;
  for (std::size_t producers = 1;;) {
    const std::size_t rows = merge(index, producers);
    added += rows;
    if (source == RowSource::Derived) {
      count_derived(rows, index);
      count_steps(more ? budget : 0);
    }
    if (more || unchecked_++ % tuning::joins_per_time_check == 0) {
      check();
    }
    if (!more) {
      return added;
    }
    producers = sharing == Sharing::Free ? threads() : 1;
    has_shared_ = has_shared_ || producers > 1;
    budget = producers * tuning::batch_budget;
    more = fill_outboxes(index, producers, produce);
  }
}

void Pipeline::count_derived(std::size_t rows, const Index& index) {
  if (relation_->watch) {
    relation_->watch(index.row_count());
  }
  derived_ += rows;
  if (derived_ > limits_.max_rows) {
    check_rows(derived_);
  }
}

void Pipeline::count_steps(std::size_t steps) {
  if (steps > steps_left_) {
    throw LimitReached(Limit::Time, work() + " took more steps than its plan allows");
  }
  steps_left_ -= steps;
}

// The first thread to spend its budget ends the batch for all, so that none waits long.
bool Pipeline::fill_outboxes(const Index& index, std::size_t producers,
                             Callback<bool(Producer)> produce) {
  alignas(cache_line) std::atomic<bool> cut_short = false;
  run_in_parallel(producers, [&](std::size_t thread) {
    Outbox& outbox = outboxes_[thread];
    outbox.open(index);
    std::size_t looks = 0;
    bool more = false;
    do {
      more = produce(
          {thread, outbox, outbox.weight() + tuning::batch_budget / tuning::looks_per_batch});
    } while (more && ++looks < tuning::looks_per_batch &&
             !cut_short.load(std::memory_order_relaxed));
    if (more) {
      cut_short.store(true, std::memory_order_relaxed);
    }
  });
  return cut_short;
}

std::size_t Pipeline::merge(Index& index, std::size_t producers) {
  const std::span outboxes(outboxes_.data(), producers);
  ShardSet shards = 0;
  std::size_t weight = 0;
  for (const Outbox& outbox : outboxes) {
    shards |= outbox.used();
    weight += outbox.weight();
  }
  std::array<std::size_t, most_shards> added;
  share(shards, weight, [&](std::size_t shard, std::size_t thread) {
    added[shard] = 0;
    for (const Outbox& outbox : outboxes) {
      added[shard] += index.merge(shard, outbox.records(shard), thread);
    }
  });
  std::size_t total = 0;
  for (; shards != 0; shards &= shards - 1) {
    total += added[static_cast<std::size_t>(std::countr_zero(shards))];
  }
  return total;
}

void Pipeline::share(ShardSet shards, std::size_t weight,
                     Callback<void(std::size_t, std::size_t)> work) const {
  if (threads() == 1 || weight < tuning::steps_worth_sharing || std::has_single_bit(shards)) {
    for (; shards != 0; shards &= shards - 1) {
      work(static_cast<std::size_t>(std::countr_zero(shards)), 0);
    }
    return;
  }
  ChunkQueue chunks(static_cast<std::size_t>(std::bit_width(shards)), 1, threads());
  run_in_parallel(threads(), [&](std::size_t thread) {
    for (Chunk next = chunks.next(thread); !next.empty(); next = chunks.next(thread)) {
      if (((shards >> next.begin) & 1U) != 0) {
        work(next.begin, thread);
      }
    }
  });
}

std::string Pipeline::work() const {
  return relation_ == nullptr || relation_->name.empty() ? "the evaluation"
                                                         : "the evaluation of " + relation_->name;
}

void Pipeline::check() {
  const bool interrupted = limits_.interrupt != nullptr && limits_.interrupt->load();
  if (!interrupted && !limits_.deadline && !limits_.progress) {
    return;
  }
  const auto now = std::chrono::steady_clock::now();
  if (interrupted || (limits_.deadline && now >= *limits_.deadline)) {
    limits_.check_time(work());
  }
  if (limits_.progress && now >= next_report_) {
    next_report_ = now + report_interval;
    limits_.progress(fmt::format("{}: {} rows so far", work(), derived_));
  }
}

}  // namespace udl::datalog
