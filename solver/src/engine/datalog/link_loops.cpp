#include "solver/src/engine/datalog/link_loops.hpp"

#include <algorithm>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

bool is_loop(const Instruction& instruction) {
  return instruction.opcode == Opcode::Scan || instruction.opcode == Opcode::Each ||
         instruction.opcode == Opcode::Intersect;
}

template <typename Visit>
void for_each_input(const Instruction& instruction, const Visit& visit) {
  std::for_each(instruction.key.begin(), instruction.key.end(), visit);
  if (instruction.value != anything) {
    visit(instruction.value);
  }
  for (const Match& match : instruction.matches) {
    if (match.compares) {
      visit(match.target);
    }
  }
}

/// Visits, by reference, the place of each instruction whose span this one uses.
void for_each_source(auto& instruction, const auto& visit) {
  if (instruction.source != no_word) {
    visit(instruction.source);
  }
  std::for_each(instruction.sets.begin(), instruction.sets.end(), visit);
}

/// For each register, the instruction that sets it, or `no_word`. The last one is the Scan's.
std::vector<Word> setters_of(const Loops& loops) {
  std::vector<Word> setters(loops.registers.size(), no_word);
  setters.back() = 0;
  for (Word place = 0; place < loops.code.size(); ++place) {
    for (const Match& match : loops.code[place].matches) {
      setters[match.target] = match.compares ? setters[match.target] : place;
    }
  }
  return setters;
}

/// For each instruction, the last one that depends on its span, or 0.
std::vector<Word> span_uses_of(const Loops& loops) {
  std::vector<Word> span_use(loops.code.size(), 0);
  for (auto place = static_cast<Word>(loops.code.size()); place-- > 0;) {
    for_each_source(loops.code[place], [&](Word source) {
      span_use[source] = std::max({span_use[source], place, span_use[place]});
    });
  }
  return span_use;
}

/// For each register, the last instruction that depends on it. A span depends on all that chose it.
std::vector<Word> last_uses_of(const Loops& loops, Words span_use) {
  std::vector<Word> last_use(loops.registers.size(), 0);
  for (Word place = 0; place < loops.code.size(); ++place) {
    const Instruction& instruction = loops.code[place];
    const Word until = std::max(place, span_use[place]);
    const auto use = [&](Register input) { last_use[input] = std::max(last_use[input], until); };
    for_each_input(instruction, use);
    for (const Match& match : instruction.matches) {
      use(match.target);
    }
  }
  last_use.back() = span_use[0];
  return last_use;
}

/// Whether it can give the same values twice: a Scan that ignores part of its key, or whatever
/// takes its values from an Image.
bool can_repeat(const std::vector<Instruction>& code, const Instruction& instruction) {
  if (instruction.opcode == Opcode::Scan) {
    return instruction.index != nullptr &&
           instruction.matches.size() < instruction.index->key_width();
  }
  return instruction.opcode == Opcode::Image ||
         (instruction.source != no_word && instruction.source != 0 &&
          can_repeat(code, code[instruction.source]));
}

/// Where the registers are set and last used.
class Lifetimes {
 public:
  explicit Lifetimes(const Loops& loops)
      : setters_(setters_of(loops)),
        span_use_(span_uses_of(loops)),
        last_use_(last_uses_of(loops, span_use_)),
        slice_(static_cast<Register>(setters_.size() - 1)),
        slices_repeat_(can_repeat(loops.code, loops.code[0])) {}

  /// The registers that are set before the instruction and used from it on.
  [[nodiscard]] Registers alive_at(Word place) const {
    Registers alive;
    for (Register variable = 0; variable < setters_.size(); ++variable) {
      if (setters_[variable] < place && last_use_[variable] >= place) {
        alive.push_back(variable);
      }
    }
    return alive;
  }

  /// Whether something that told visits apart is last used by one of these instructions.
  [[nodiscard]] bool any_ends(Word from, Word before) const {
    for (Register variable = 0; variable < setters_.size(); ++variable) {
      if ((variable != slice_ || slices_repeat_) && setters_[variable] < before &&
          last_use_[variable] >= from && last_use_[variable] < before) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool needs_input_at(Word place) const { return last_use_[slice_] >= place; }
  [[nodiscard]] Word last_use_of_span(Word place) const { return span_use_[place]; }

 private:
  std::vector<Word> setters_;
  std::vector<Word> span_use_;
  std::vector<Word> last_use_;
  Register slice_;
  bool slices_repeat_;
};

void add_once_instructions(Loops& loops) {
  const Lifetimes lifetimes(loops);
  std::vector<Instruction> result;
  std::vector<Word> moved_to(loops.code.size());
  Word previous_loop = 0;
  bool previous_repeats = false;
  // No register tells the spans of an Intersect apart, so no Once may stand where one is in use.
  Word intersected_until = 0;
  for (Word place = 0; place < loops.code.size(); ++place) {
    Instruction& instruction = loops.code[place];
    for_each_source(instruction, [&](Word& source) { source = moved_to[source]; });
    const bool sends_a_group =
        instruction.opcode == Opcode::EmitSpan && !lifetimes.needs_input_at(place);
    if (place > intersected_until && (is_loop(instruction) || sends_a_group)) {
      if (previous_repeats || lifetimes.any_ends(previous_loop, place)) {
        result.push_back({.opcode = Opcode::Once, .key = lifetimes.alive_at(place)});
      }
      previous_loop = place;
      previous_repeats = can_repeat(result, instruction);
    }
    if (instruction.opcode == Opcode::Intersect) {
      intersected_until = lifetimes.last_use_of_span(place);
    }
    moved_to[place] = static_cast<Word>(result.size());
    result.push_back(std::move(instruction));
  }
  loops.code = std::move(result);
}

/// For each instruction, the last loop on which its outcome depends, which for a loop is itself.
std::vector<Word> deciding_loops(const Loops& loops) {
  const std::vector<Word> setters = setters_of(loops);
  std::vector<Word> deciding(loops.code.size());
  for (Word place = 0; place < loops.code.size(); ++place) {
    const Instruction& instruction = loops.code[place];
    const auto depend_on = [&](Word earlier) {
      deciding[place] = std::max(deciding[place], earlier == no_word ? 0 : deciding[earlier]);
    };
    deciding[place] = is_loop(instruction) ? place : 0;
    for_each_source(instruction, depend_on);
    for_each_input(instruction, [&](Register input) { depend_on(setters[input]); });
  }
  return deciding;
}

/// A Scan also looks through the Each of its own span, which often has a single row.
Word lookup_inside(const std::vector<Instruction>& code, Word loop) {
  Word next = loop + 1;
  if (loop == 0 && code[next].opcode == Opcode::Each) {
    ++next;
  }
  const Opcode opcode = code[next].opcode;
  const bool looks_up =
      opcode == Opcode::Find || opcode == Opcode::Has || opcode == Opcode::FilterHas;
  return looks_up && code[next].index->group_count() >= tuning::groups_to_prefetch ? next : 0;
}

}  // namespace

bool link_loops(Loops& loops, bool skip_repeats) {
  loops.registers.push_back(0);
  if (skip_repeats && (loops.code.back().opcode == Opcode::EmitSpan ||
                       std::ranges::count_if(loops.code, is_loop) > 1)) {
    add_once_instructions(loops);
  }
  const std::vector<Word> deciding = deciding_loops(loops);
  bool skips = false;
  Word loop = 0;
  for (Word place = 0; place < loops.code.size(); ++place) {
    Instruction& instruction = loops.code[place];
    instruction.back = skip_repeats && !is_loop(instruction) ? deciding[place] : loop;
    skips = skips || instruction.back != loop || instruction.opcode == Opcode::Once;
    if (is_loop(instruction)) {
      loop = place;
      instruction.lookup = lookup_inside(loops.code, place);
    }
    instruction.prefetches = instruction.opcode == Opcode::Image &&
                             instruction.index->group_count() >= tuning::groups_to_prefetch_images;
  }
  return skips;
}

}  // namespace udl::datalog
