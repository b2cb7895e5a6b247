// Differential testing: many cases on one engine, and each failure made as small as it gets.
#pragma once

#include <chrono>
#include <cstdint>
#include <vector>

#include "props/src/engines/runner.hpp"
#include "props/src/engines/samples.hpp"
#include "props/src/shard.hpp"

namespace udl::engines {

struct Failure {
  Sample sample;
  Trial trial;
};

struct Campaign {
  std::uint64_t cases = 100;
  props::Shard shard{};
  std::size_t threads = 1;
  /// It stops at this many.
  std::uint64_t most_failures = 1;
  Limits limits{};
};

/// The same for any number of threads.
struct Findings {
  /// How many cases were judged, the failures among them.
  std::uint64_t cases = 0;
  std::vector<Failure> failures{};
};

Findings compare_generated(const Runner& runner, const Suite& suite, const Campaign& campaign);

/// Each goal in turn, on the state that it should see; without goals, each intensional predicate.
Findings compare_program(const Runner& runner, const props::Case& subject,
                         const Campaign& campaign);

struct Shrunk {
  Failure failure;
  /// False if the time ran out first.
  bool is_minimal = true;
};

/// A failure with the same verdict, over fewer rules, body items, facts and constants.
Shrunk shrink_failure(const Runner& runner, const Failure& failure, const Limits& limits);

}  // namespace udl::engines
