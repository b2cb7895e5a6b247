// A rule as the nested loops that evaluate it. Finding a group and going through it are separate
// steps, so a set whose values only go to the head is never taken apart:
//
//   path(X, Z) :- edge(X, Y), path(Y, Z).
//
//   0 Scan path: Y     1 Find edge[Y]     2 Each of 1: X     3 EmitSpan 0 to path[X]
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/engine/datalog/stored_relation.hpp"
#include "solver/src/engine/datalog/table.hpp"

namespace udl::datalog {

/// A step succeeds or fails. Some leave a span: a run of values, for later steps to use.
enum class Action : std::uint8_t {
  /// Takes each slice of the input in turn, matches its key, and leaves it as a span.
  Scan,
  /// Matches each row of the source in turn.
  Each,
  /// Leaves the key's group as a span. If it is negated, succeeds if there is none.
  Find,
  /// Whether the key's group has the value, or if it is negated, lacks it.
  Has,
  /// Whether the value is not the one in the key.
  Differ,
  /// Matches what the computation gives for the key.
  Compute,
  /// Fails if the key has been here before, because nothing new can come of it.
  Once,
  /// Leaves the values of the source that would pass Has.
  SiftHas,
  /// Leaves the values of the source that would pass Differ.
  SiftDiffer,
  /// Leaves all the groups that Find would give with each of the source's values as the value.
  Image,
  /// Derives a row from the key and the value, then fails.
  Emit,
  /// Derives a row from the key and each value of the source, then fails.
  EmitSpan,
};

/// What to do with one word: put it in the register, or compare it with that.
struct Match {
  Word offset = 0;
  Register target = 0;
  bool compares = false;
};

struct Step {
  Action action = Action::Scan;
  bool negated = false;
  const Table* table = nullptr;
  Registers key{};
  Register value = anything;
  /// The step whose span this one uses.
  Word source = no_word;
  std::vector<Match> matches{};
  /// The words in a row of the source.
  Word stride = 1;
  /// For a loop, whether it can give the same values twice: a Scan that ignores part of its
  /// key, or an Each that goes through an Image.
  bool can_repeat = false;
  /// The Scan or Each that goes on when this step fails.
  Word back = 0;
  /// For a loop, the step just inside it that looks a key up in a large table, or else 0.
  Word lookup = 0;
  /// For an Image, whether its table is too large for a core's own cache.
  bool prefetches = false;
};

/// The first step is the only Scan, and the last one emits.
struct Steps {
  /// As in Rule. The last one numbers the slices of the input.
  std::vector<Word> registers{};
  std::vector<Step> steps{};
  const Computation* computation = nullptr;
  /// Whether the input is only the group of the Scan's key, which has constants alone.
  bool scans_one_group = false;
  /// Whether the Scan's span is gone through value by value, so that cutting it up loses nothing.
  bool takes_input_apart = false;
};

/// Makes the tables that the steps read. The head's relation has its primary table. With a `delta`,
/// that positive atom is read from slices of its primary table.
Steps steps_of(const Rule& rule, std::span<StoredRelation> relations,
               std::optional<std::size_t> delta);

}  // namespace udl::datalog
