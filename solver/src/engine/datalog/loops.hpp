// A rule as the nested loops that evaluate it. Finding a group and going through it are separate
// instructions, so a set whose values only go to the head is never taken apart:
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

#include "solver/src/engine/datalog/index.hpp"
#include "solver/src/engine/datalog/optimisations.hpp"
#include "solver/src/engine/datalog/rule.hpp"
#include "solver/src/engine/datalog/stored_relation.hpp"

namespace udl::datalog {

/// An instruction succeeds or fails. Some leave a span: a run of values, for later ones to use.
enum class Opcode : std::uint8_t {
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
  FilterHas,
  /// Leaves the values of the source that would pass Differ.
  FilterDiffer,
  /// Leaves all the groups that Find would give with each of the source's values as the value.
  Image,
  /// Leaves the values that all its sets have, a few at a time.
  Intersect,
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

struct Instruction {
  Opcode opcode = Opcode::Scan;
  bool negated = false;
  const Index* index = nullptr;
  Registers key{};
  Register value = anything;
  /// The instruction whose span this one uses.
  Word source = no_word;
  /// For an Intersect, the Finds whose groups it uses.
  std::vector<Word> sets{};
  std::vector<Match> matches{};
  /// The words in a row of the source.
  Word stride = 1;
  /// The Scan, Each or Intersect that goes on when this instruction fails.
  Word back = 0;
  /// For a loop, the instruction just inside it that looks a key up in a large index, or else 0.
  Word lookup = 0;
  /// For an Image, whether its index is too large for a core's own cache.
  bool prefetches = false;
};

/// The first instruction is the only Scan, and the last one emits.
struct Loops {
  /// Constants are there from the start. The last register numbers the slices of the input.
  std::vector<Word> registers{};
  std::vector<Instruction> code{};
  const Computation* computation = nullptr;
  /// Whether the input is only the group of the Scan's key, which has constants alone.
  bool scans_one_group = false;
  /// Whether the Scan's span is gone through value by value, so that cutting it up loses nothing.
  bool takes_input_apart = false;
};

enum class JoinMethod : std::uint8_t {
  /// One atom at a time.
  Binary,
  /// One variable at a time, as in generic_join.hpp.
  Generic,
};

/// Makes the indexes that the loops read. The head's relation has its primary index. With a
/// `delta`, that positive atom is read from slices of its primary index.
Loops compile_loops(const Rule& rule, std::span<StoredRelation> relations,
                    std::optional<std::size_t> delta, JoinMethod method,
                    Optimisations& optimisations);

}  // namespace udl::datalog
