// Runs a property on many cases, counts what they exercise, and shrinks the first failure.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "props/src/generators/features.hpp"
#include "props/src/shard.hpp"
#include "props/src/theorems/fault.hpp"
#include "props/src/theorems/own_program.hpp"
#include "props/src/theorems/properties.hpp"
#include "props/src/theorems/readings.hpp"

namespace udl::props {

/// Far below the usual limits, so that a hard case costs little more than an easy one.
inline constexpr std::size_t case_max_size = 20'000;
inline constexpr std::size_t case_max_rows = 500'000;

struct Campaign {
  std::uint64_t seed = 1;
  std::uint64_t cases = 1000;
  Shard shard{};
  /// The tally is the same for any number.
  std::size_t threads = 1;
  Reading reading{};
  /// None for random programs.
  std::optional<OwnProgram> program{};
  /// The sizes hold for each case. The deadline ends the whole campaign, with LimitReached.
  Limits limits{.max_size = case_max_size, .max_rows = case_max_rows};
};

struct Counterexample {
  /// The number of the case that it was shrunk from.
  std::uint64_t index = 0;
  Case shrunk{};
  Fault fault{};
};

/// The cases up to and including the first that fails.
struct Tally {
  std::size_t passed = 0;
  /// These reached a limit, and say nothing.
  std::size_t limited = 0;
  /// The number of the first such case, and the limit's message.
  std::optional<std::pair<std::uint64_t, std::string>> first_limit{};
  /// The property does not speak of these. Only a user's program has any.
  std::size_t skipped = 0;
  std::optional<Counterexample> counterexample{};
  /// How many of the passed cases have each feature.
  std::array<std::size_t, feature_names.size()> features{};

  [[nodiscard]] std::size_t cases() const {
    return passed + limited + skipped + (counterexample ? 1 : 0);
  }
};

Tally validate(const Property& property, const Campaign& campaign);

/// How the property fails on one case, if it does. Throws LimitReached if that stays open.
std::optional<Fault> fault_of(const Property& property, const Case& subject,
                              const Campaign& campaign, std::uint64_t index = 0);

}  // namespace udl::props
