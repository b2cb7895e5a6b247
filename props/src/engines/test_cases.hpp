// Test cases in an engine's language.
#pragma once

#include <cstdint>
#include <string>

#include "props/src/engines/target.hpp"

namespace udl::engines {

/// Without its files, which only `generate_tests` makes.
struct TranslatedCase : props::TestCase {
  Translation translation{};
};

/// The shard's case at `position`. Without a target, it has no translation.
TranslatedCase generated_case(const props::Suite& suite, std::uint64_t position,
                              const Target* target);

/// Where the data is too much for the reference evaluator, the expected result is our engine's.
/// Throws InputError for what `target` cannot express, and LimitReached.
TranslatedCase translated_case(std::string name, props::Case subject, const Target& target,
                               const Limits& limits);

}  // namespace udl::engines
