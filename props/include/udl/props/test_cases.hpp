// Generated test cases with their expected results.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

#include "udl/props/cases.hpp"
#include "udl/props/files.hpp"
#include "udl/props/reference.hpp"
#include "udl/props/shard.hpp"

namespace udl::props {

/// Which cases. Each depends only on its number, the seed, the options and the engine it is for.
/// Of the first n, at least nine in ten have answers.
struct Suite {
  CaseOptions options{};
  std::uint64_t seed = 1;
  /// Over all shards.
  std::uint64_t cases = 100;
  Shard shard{};
};

struct TestCase {
  /// Such as `seed1-case17`.
  std::string name{};
  Case subject{};
  Expected expected{};
  /// `NAME.udl`, the program with its result in comments. For an engine, also its input and what
  /// it must give.
  Files files{};
};

struct GenerateOptions {
  /// One of `engine_names()`, for cases that it can express. Empty for any cases.
  std::string engine{};
  std::size_t threads = 1;
  /// The deadline, the interrupt and the progress. Sizes follow from the suite.
  Limits limits{};
};

/// Hands over the cases in order, on the calling thread.
void generate_tests(const Suite& suite, const std::function<void(const TestCase&)>& take,
                    const GenerateOptions& options = {});

}  // namespace udl::props
