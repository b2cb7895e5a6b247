#include "solver/src/engine/datalog/split_body.hpp"

#include <array>
#include <numeric>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

Words arguments_of(const Literal& literal) { return literal.arguments; }

std::array<Register, 2> arguments_of(const std::pair<Register, Register>& sides) {
  return {sides.first, sides.second};
}

class BodySplitter {
 public:
  BodySplitter(Rule& rule, std::size_t first_relation)
      : rule_(rule), first_relation_(first_relation), needed_(rule.head.arguments) {
    if (rule.call) {
      needed_.insert(needed_.end(), rule.call->inputs.begin(), rule.call->inputs.end());
      needed_.push_back(rule.call->output);
    }
    std::erase_if(needed_, [&](Register argument) { return !rule.is_variable(argument); });
  }

  /// Takes the leaves of the body first, then the leaves that this leaves, and so on.
  void split_hanging_parts() {
    Registers candidates(rule_.terms.size());
    std::iota(candidates.begin(), candidates.end(), 0);
    while (!candidates.empty()) {
      const Registers inner{candidates.back()};
      candidates.pop_back();
      if (!rule_.is_variable(inner[0]) || meet(needed_, inner) || !binds(inner, inner)) {
        continue;
      }
      Registers joint = with_neighbours(inner);
      std::erase(joint, inner[0]);
      if (joint.empty() || (joint.size() == 1 && binds(inner, joint))) {
        split(inner, joint);
        candidates.insert(candidates.end(), joint.begin(), joint.end());
      }
    }
  }

  void split_unconnected_parts() {
    Registers done = connected_to(needed_);
    for (Register variable = 0; variable < rule_.terms.size(); ++variable) {
      const Registers start{variable};
      if (!rule_.is_variable(variable) || meet(done, start) || !binds(start, start)) {
        continue;
      }
      const Registers part = connected_to(start);
      // Where the head needs no variable, the first part is the body proper.
      if (!done.empty()) {
        split(part, {});
      }
      done.insert(done.end(), part.begin(), part.end());
    }
  }

  std::vector<Rule> take_subqueries() { return std::move(subqueries_); }

 private:
  static bool meet(Words some, Words others) {
    return std::find_first_of(some.begin(), some.end(), others.begin(), others.end()) != some.end();
  }

  /// Whether a positive atom has a variable of each.
  [[nodiscard]] bool binds(Words some, Words others) const {
    return std::any_of(rule_.positive.begin(), rule_.positive.end(), [&](const Literal& literal) {
      return meet(literal.arguments, some) && meet(literal.arguments, others);
    });
  }

  [[nodiscard]] Registers with_neighbours(Words variables) const {
    Registers found(variables.begin(), variables.end());
    const auto visit = [&](const auto& items) {
      for (const auto& item : items) {
        const auto arguments = arguments_of(item);
        if (meet(arguments, variables)) {
          found.insert(found.end(), arguments.begin(), arguments.end());
        }
      }
    };
    visit(rule_.positive);
    visit(rule_.negative);
    visit(rule_.different);
    std::erase_if(found, [&](Register argument) { return !rule_.is_variable(argument); });
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  [[nodiscard]] Registers connected_to(Registers found) const {
    for (Registers latest = found; !latest.empty();) {
      latest = with_neighbours(latest);
      std::erase_if(latest, [&](const Register& variable) { return meet(found, {&variable, 1}); });
      found.insert(found.end(), latest.begin(), latest.end());
    }
    return found;
  }

  /// Moves all that has an `inner` variable to a rule whose head has the `joint` ones.
  void split(Words inner, const Registers& joint) {
    Rule part{.clause = rule_.clause,
              .terms = rule_.terms,
              .head = {first_relation_ + subqueries_.size(), joint}};
    const auto move = [&](auto& from, auto& to) {
      const auto is_inner = [&](const auto& item) { return meet(arguments_of(item), inner); };
      std::copy_if(from.begin(), from.end(), std::back_inserter(to), is_inner);
      std::erase_if(from, is_inner);
    };
    move(rule_.positive, part.positive);
    move(rule_.negative, part.negative);
    move(rule_.different, part.different);
    rule_.positive.push_back(part.head);
    part.forget_lone_variables();
    subqueries_.push_back(std::move(part));
  }

  Rule& rule_;
  std::size_t first_relation_;
  /// The variables of the head and of the computation.
  Registers needed_;
  std::vector<Rule> subqueries_;
};

}  // namespace

std::vector<Rule> split_body(Rule& rule, std::size_t first_relation) {
  if (rule.positive.size() < 2 || rule.delay > 0) {
    return {};
  }
  BodySplitter splitter(rule, first_relation);
  if (rule.positive.size() > tuning::longest_short_body) {
    splitter.split_hanging_parts();
  }
  splitter.split_unconnected_parts();
  return splitter.take_subqueries();
}

}  // namespace udl::datalog
