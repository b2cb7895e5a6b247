#include "solver/src/engine/datalog/shortcuts.hpp"

#include <algorithm>
#include <utility>

namespace udl::datalog {
namespace {

bool loops(const Step& step) { return step.action == Action::Scan || step.action == Action::Each; }

template <typename Visit>
void for_each_input(const Step& step, const Visit& visit) {
  std::for_each(step.key.begin(), step.key.end(), visit);
  if (step.value != anything) {
    visit(step.value);
  }
  for (const Match& match : step.matches) {
    if (match.compares) {
      visit(match.target);
    }
  }
}

/// For each register, the step that sets it, or `no_word`. The last one is the Scan's.
std::vector<Word> setters_of(const Steps& steps) {
  std::vector<Word> setters(steps.registers.size(), no_word);
  setters.back() = 0;
  for (Word index = 0; index < steps.steps.size(); ++index) {
    for (const Match& match : steps.steps[index].matches) {
      setters[match.target] = match.compares ? setters[match.target] : index;
    }
  }
  return setters;
}

/// For each register, the last step that depends on it. A span depends on all that chose it.
std::vector<Word> last_uses_of(const Steps& steps) {
  std::vector<Word> last_use(steps.registers.size(), 0);
  std::vector<Word> span_use(steps.steps.size(), 0);
  for (auto index = static_cast<Word>(steps.steps.size()); index-- > 0;) {
    const Step& step = steps.steps[index];
    const Word until = std::max(index, span_use[index]);
    const auto use = [&](Register input) { last_use[input] = std::max(last_use[input], until); };
    for_each_input(step, use);
    for (const Match& match : step.matches) {
      use(match.target);
    }
    if (step.source != no_word) {
      span_use[step.source] = std::max(span_use[step.source], until);
    }
  }
  last_use.back() = span_use[0];
  return last_use;
}

/// Where the registers are set and last used.
class Lifetimes {
 public:
  explicit Lifetimes(const Steps& steps)
      : setters_(setters_of(steps)),
        last_use_(last_uses_of(steps)),
        slice_(static_cast<Register>(setters_.size() - 1)),
        slices_repeat_(steps.steps[0].can_repeat) {}

  /// The registers that are set before the step and used from it on.
  [[nodiscard]] Registers alive_at(Word index) const {
    Registers alive;
    for (Register variable = 0; variable < setters_.size(); ++variable) {
      if (setters_[variable] < index && last_use_[variable] >= index) {
        alive.push_back(variable);
      }
    }
    return alive;
  }

  /// Whether something that told visits apart is last used by one of these steps.
  [[nodiscard]] bool any_ends(Word from, Word before) const {
    for (Register variable = 0; variable < setters_.size(); ++variable) {
      if ((variable != slice_ || slices_repeat_) && setters_[variable] < before &&
          last_use_[variable] >= from && last_use_[variable] < before) {
        return true;
      }
    }
    return false;
  }

  [[nodiscard]] bool needs_input_at(Word index) const { return last_use_[slice_] >= index; }

 private:
  std::vector<Word> setters_;
  std::vector<Word> last_use_;
  Register slice_;
  bool slices_repeat_;
};

void add_once_steps(Steps& steps) {
  const Lifetimes lifetimes(steps);
  std::vector<Step> result;
  std::vector<Word> moved_to(steps.steps.size());
  Word previous_loop = 0;
  bool previous_repeats = false;
  for (Word index = 0; index < steps.steps.size(); ++index) {
    Step& step = steps.steps[index];
    const bool sends_a_group = step.action == Action::EmitSpan && !lifetimes.needs_input_at(index);
    if (step.action == Action::Each || sends_a_group) {
      if (previous_repeats || lifetimes.any_ends(previous_loop, index)) {
        result.push_back({.action = Action::Once, .key = lifetimes.alive_at(index)});
      }
      previous_loop = index;
      previous_repeats = step.can_repeat;
    }
    step.source = step.source == no_word ? no_word : moved_to[step.source];
    moved_to[index] = static_cast<Word>(result.size());
    result.push_back(std::move(step));
  }
  steps.steps = std::move(result);
}

/// The last loop on which the derived rows depend.
Word last_deciding_loop(const Steps& steps) {
  const std::vector<Word> setters = setters_of(steps);
  std::vector<bool> decides(steps.steps.size());
  decides.back() = true;
  for (auto index = static_cast<Word>(steps.steps.size() - 1); index > 0; --index) {
    const Step& step = steps.steps[index];
    if (!decides[index]) {
      continue;
    }
    if (loops(step)) {
      return index;
    }
    for_each_input(step, [&](Register input) {
      if (setters[input] != no_word) {
        decides[setters[input]] = true;
      }
    });
    if (step.source != no_word) {
      decides[step.source] = true;
    }
  }
  return 0;
}

/// A Scan also looks through the Each of its own span, which often has a single row.
Word lookup_inside(const std::vector<Step>& steps, Word loop) {
  constexpr std::size_t large_table = 4096;
  Word next = loop + 1;
  if (loop == 0 && steps[next].action == Action::Each) {
    ++next;
  }
  const Action action = steps[next].action;
  const bool looks_up =
      action == Action::Find || action == Action::Has || action == Action::SiftHas;
  return looks_up && steps[next].table->group_count() >= large_table ? next : 0;
}

}  // namespace

void add_shortcuts(Steps& steps) {
  steps.registers.push_back(0);
  if (steps.steps.back().action == Action::EmitSpan ||
      std::count_if(steps.steps.begin(), steps.steps.end(), loops) > 1) {
    add_once_steps(steps);
    Word loop = 0;
    for (Word index = 0; index < steps.steps.size(); ++index) {
      steps.steps[index].back = loop;
      loop = loops(steps.steps[index]) ? index : loop;
    }
    steps.steps.back().back = last_deciding_loop(steps);
    // To fail here is to have derived the rows already.
    if (Step& before_last = steps.steps[steps.steps.size() - 2];
        before_last.action == Action::Once) {
      before_last.back = steps.steps.back().back;
    }
  }
  constexpr std::size_t beyond_the_cache = std::size_t{1} << 16U;
  for (Word index = 0; index < steps.steps.size(); ++index) {
    Step& step = steps.steps[index];
    step.lookup = loops(step) ? lookup_inside(steps.steps, index) : 0;
    step.prefetches = step.action == Action::Image && step.table->group_count() >= beyond_the_cache;
  }
}

}  // namespace udl::datalog
