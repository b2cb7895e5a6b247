#include "solver/src/engine/datalog/pipeline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl::datalog {
namespace {

/// Less work than this is done sooner than it is shared. Work that ends within its first batch,
/// which is this small, never meets a thread.
constexpr std::size_t worth_sharing = std::size_t{1} << 13U;
/// Once other threads are up, they should not wait so long.
constexpr std::size_t short_first_batch = worth_sharing / 8;
/// A batch's records fit in a core's own cache.
constexpr std::size_t batch_budget = std::size_t{1} << 18U;
/// The clock is read after this many pumps that needed one batch only.
constexpr std::size_t pumps_per_check = 64;
constexpr std::chrono::milliseconds report_interval{100};

}  // namespace

Slices shortened(Slices slices, Word stride, Buffer<Slice>& storage) {
  const Word longest = 1024 * stride;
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
      team_(std::min(threads, most_shards)),
      outboxes_(team_.size()),
      steps_left_(max_steps),
      next_report_(std::chrono::steady_clock::now() + report_interval) {}

std::size_t Pipeline::pump(Table& table, RowSource source, Sharing sharing,
                           Callback<bool(Shift)> produce) {
  Outbox& own = outboxes_[0];
  own.open(table);
  std::size_t budget = has_shared_ ? short_first_batch : worth_sharing;
  bool more = produce({0, own, budget});
  while (more && sharing == Sharing::Isolated) {
    count_steps(std::exchange(budget, batch_budget));
    check();
    more = produce({0, own, own.weight() + batch_budget});
  }
  std::size_t added = 0;
  for (std::size_t producers = 1;;) {
    const std::size_t rows = merge(table, producers);
    added += rows;
    if (source == RowSource::Derived) {
      count_derived(rows, table);
      count_steps(more ? budget : 0);
    }
    if (more || unchecked_++ % pumps_per_check == 0) {
      check();
    }
    if (!more) {
      return added;
    }
    producers = sharing == Sharing::Free ? team_.size() : 1;
    has_shared_ = has_shared_ || producers > 1;
    budget = producers * batch_budget;
    more = fill_outboxes(table, producers, produce);
  }
}

void Pipeline::count_derived(std::size_t rows, const Table& table) {
  if (relation_->watch) {
    relation_->watch(table.row_count());
  }
  derived_ += rows;
  if (derived_ > limits_.max_rows) {
    limits_.check_rows(derived_, work());
  }
}

void Pipeline::count_steps(std::size_t steps) {
  if (steps > steps_left_) {
    throw LimitReached(Limit::Time, work() + " took more steps than its plan allows");
  }
  steps_left_ -= steps;
}

// The first member to spend its budget ends the batch for all, so that none waits long.
bool Pipeline::fill_outboxes(const Table& table, std::size_t producers,
                             Callback<bool(Shift)> produce) {
  constexpr std::size_t parts = 32;
  alignas(cache_line) std::atomic<bool> cut_short = false;
  team_.run(producers, [&](std::size_t member) {
    Outbox& outbox = outboxes_[member];
    outbox.open(table);
    std::size_t part = 0;
    bool more = false;
    do {
      more = produce({member, outbox, outbox.weight() + batch_budget / parts});
    } while (more && ++part < parts && !cut_short.load(std::memory_order_relaxed));
    if (more) {
      cut_short.store(true, std::memory_order_relaxed);
    }
  });
  return cut_short;
}

std::size_t Pipeline::merge(Table& table, std::size_t producers) {
  const std::span outboxes(outboxes_.data(), producers);
  ShardSet shards = 0;
  std::size_t weight = 0;
  for (const Outbox& outbox : outboxes) {
    shards |= outbox.used();
    weight += outbox.weight();
  }
  std::array<std::size_t, most_shards> added;
  share(shards, weight, [&](std::size_t shard, std::size_t member) {
    added[shard] = 0;
    for (const Outbox& outbox : outboxes) {
      added[shard] += table.merge(shard, outbox.records(shard), member);
    }
  });
  std::size_t total = 0;
  for (; shards != 0; shards &= shards - 1) {
    total += added[static_cast<std::size_t>(std::countr_zero(shards))];
  }
  return total;
}

void Pipeline::share(ShardSet parts, std::size_t weight,
                     Callback<void(std::size_t, std::size_t)> work) {
  if (team_.size() == 1 || weight < worth_sharing || std::has_single_bit(parts)) {
    for (; parts != 0; parts &= parts - 1) {
      work(static_cast<std::size_t>(std::countr_zero(parts)), 0);
    }
    return;
  }
  // A member starts with the same parts each time, whose rows its cache may still hold.
  const auto count = static_cast<std::size_t>(std::bit_width(parts));
  std::atomic<ShardSet> left = parts;
  team_.run([&](std::size_t member) {
    for (std::size_t offset = 0; offset < count; ++offset) {
      const std::size_t part = (member * count / team_.size() + offset) % count;
      const ShardSet bit = ShardSet{1} << part;
      if ((left.fetch_and(~bit, std::memory_order_relaxed) & bit) != 0) {
        work(part, member);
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

void Pipeline::check_remembered(std::size_t rows) const {
  // So few take little memory, and a small limit should not depend on how a join was ordered.
  constexpr std::size_t always_allowed = std::size_t{1} << 22U;
  if (rows > always_allowed) {
    limits_.check_rows(rows, work());
  }
}

}  // namespace udl::datalog
