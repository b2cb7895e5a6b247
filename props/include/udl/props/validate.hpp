// Tests a property on many random cases, counts what they exercise, and shrinks the first failure.
// The property is one of the paper's theorems, or a function of your own.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/props/cases.hpp"
#include "udl/props/equivalence.hpp"
#include "udl/props/shard.hpp"

namespace udl::props {

/// How a property fails on a case.
struct Fault {
  struct Result {
    std::string source{};
    /// One answer each.
    std::vector<std::string> lines{};
  };

  std::string complaint{};
  /// The results that disagree, if that is the complaint.
  std::vector<Result> results{};
};

struct ValidateOptions {
  std::uint64_t seed = 1;
  std::uint64_t cases = 1000;
  Shard shard{};
  /// The tally is the same for any number.
  std::size_t threads = 1;
  /// One of `misprints()`, to take literally. Empty for the corrected text.
  std::string reading{};
  /// Whether a given program keeps its facts, rather than get a random database for each case.
  bool own_facts = false;
  /// The sizes hold for each case, and are small so that a hard one costs little more than an easy
  /// one. The deadline and the interrupt end the whole call, with LimitReached.
  Limits limits{.max_size = 20'000, .max_rows = 500'000};
};

/// The cases up to and including the first that fails.
struct Tally {
  struct Counterexample {
    /// The number of the case that it was shrunk from.
    std::uint64_t index = 0;
    Case shrunk{};
    Fault fault{};
  };
  struct LimitedCase {
    std::uint64_t index = 0;
    std::string message{};
  };
  struct Count {
    std::string name{};
    std::size_t cases = 0;

    friend bool operator==(const Count&, const Count&) = default;
  };

  std::size_t passed = 0;
  /// These reached a limit, and say nothing.
  std::size_t limited = 0;
  std::optional<LimitedCase> first_limit{};
  /// The theorem does not speak of these. Only a given program has any.
  std::size_t skipped = 0;
  std::optional<Counterexample> counterexample{};
  /// How many of the passed cases have each feature, such as "mutual recursion".
  std::vector<Count> features{};
  /// On how many of them each pass of the engine took effect, if the property looks at passes.
  std::vector<Count> passes{};
  /// Those that took effect on none of 900 or more random cases. That is a failure too.
  std::vector<std::string> untested_passes{};

  [[nodiscard]] std::size_t cases() const {
    return passed + limited + skipped + (counterexample ? 1 : 0);
  }
};

/// Your own property: how it fails on a case, if it does. If it throws LimitReached the case counts
/// as limited, and any other exception is a failure. With several threads it is called from all.
using Property = std::function<std::optional<Fault>(const Case&)>;

Tally validate(const Property& property, const CaseOptions& cases,
               const ValidateOptions& options = {});

/// A theorem of the paper, or something that the paper takes for granted.
struct Theorem {
  std::string_view name{};
  std::string_view claim{};
};

std::vector<Theorem> theorems();
/// Throws InputError for an unknown name, as do the calls below for an unknown reading.
Theorem theorem_named(std::string_view name);
std::vector<std::string> misprints();

/// On random programs.
Tally validate(const Theorem& theorem, const ValidateOptions& options = {});
/// On this program, with its goals or else calls of its intensional predicates.
Tally validate(const Theorem& theorem, const Store& store, const Program& program,
               const ValidateOptions& options = {});

/// Theorem 7 for one program over its finite universe, on every database. The left side is what
/// `compile` gives, or under a reading the paper's definitions. Each intensional predicate is
/// compared, and that settles every goal.
Comparison prove_theorem_7(Store& store, const Program& program, std::string_view reading = {},
                           const Limits& limits = {});

}  // namespace udl::props
