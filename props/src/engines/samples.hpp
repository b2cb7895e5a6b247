// Test cases with their expected results.
#pragma once

#include <cstdint>
#include <string>

#include "props/src/engines/engine.hpp"
#include "udl/props/cases.hpp"

namespace udl::engines {

struct Suite {
  props::CaseOptions options{};
  std::uint64_t seed = 1;
  /// If there is one, each case is one that it can express.
  const Engine* engine = nullptr;
};

struct Sample {
  std::string name{};
  props::Case subject{};
  props::Expected expected{};
  /// Empty without an engine.
  Translation translation{};
};

/// A pure function of its arguments, whose expected result is the reference evaluator's.
/// Of the first n samples, at least nine in ten have answers.
Sample generate_sample(const Suite& suite, std::uint64_t index);

/// Where the data is too much for the reference evaluator, the expected result is our engine's.
/// Throws InputError for what `engine` cannot express, and LimitReached.
Sample sample_of(std::string name, props::Case subject, const Engine& engine, const Limits& limits);

/// A file that `udl` runs, with the expected result in comments.
std::string annotated_program(const Sample& sample);

}  // namespace udl::engines
