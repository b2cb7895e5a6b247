#include "solver/src/engine/datalog/split_body.hpp"

#include <algorithm>
#include <cstdint>
#include <deque>
#include <numeric>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// An atom, a negated atom, or the two sides of a disequality.
struct BodyItem {
  enum class Role : std::uint8_t { Positive, Negative, Different };

  Role role{};
  Literal literal{};
  bool is_moved = false;

  void add_to(Rule& rule) const {
    if (role == Role::Different) {
      rule.different.emplace_back(literal.arguments[0], literal.arguments[1]);
    } else {
      (role == Role::Positive ? rule.positive : rule.negative).push_back(literal);
    }
  }
};

/// Takes the body out of the rule, until `finish` puts back what is left of it.
class BodySplitter {
 public:
  BodySplitter(Rule& rule, std::size_t first_relation)
      : rule_(rule),
        first_relation_(first_relation),
        needed_(rule.head.arguments),
        items_of_(rule.terms.size()) {
    if (rule.call) {
      needed_.insert(needed_.end(), rule.call->inputs.begin(), rule.call->inputs.end());
      needed_.push_back(rule.call->output);
    }
    std::erase_if(needed_, [&](Register argument) { return !rule.is_variable(argument); });
    for (Literal& literal : std::exchange(rule.positive, {})) {
      add({BodyItem::Role::Positive, std::move(literal)});
    }
    for (Literal& literal : std::exchange(rule.negative, {})) {
      add({BodyItem::Role::Negative, std::move(literal)});
    }
    for (const auto& [left, right] : std::exchange(rule.different, {})) {
      add({BodyItem::Role::Different, {.arguments = {left, right}}});
    }
  }

  /// Takes the leaves of the body first, then the leaves that this leaves, and so on.
  void split_hanging_parts() {
    std::deque<Register> candidates(rule_.terms.size());
    std::iota(candidates.rbegin(), candidates.rend(), 0);
    std::vector<bool> is_waiting(candidates.size(), true);
    for (; !candidates.empty(); candidates.pop_front()) {
      const Register inner = candidates.front();
      is_waiting[inner] = false;
      if (std::ranges::count(needed_, inner) > 0 || !binds(inner, inner)) {
        continue;
      }
      Registers joint = with_neighbours(inner);
      std::erase(joint, inner);
      if (joint.empty() || (joint.size() == 1 && binds(inner, joint[0]))) {
        split({&inner, 1}, joint);
        if (!joint.empty() && !is_waiting[joint[0]]) {
          is_waiting[joint[0]] = true;
          candidates.push_back(joint[0]);
        }
      }
    }
  }

  void split_unconnected_parts() {
    std::vector<bool> is_reached(rule_.terms.size());
    // Where the head needs no variable, the first part is the body proper.
    bool has_body = !reach(needed_, is_reached).empty();
    for (Register variable = 0; variable < rule_.terms.size(); ++variable) {
      if (!is_reached[variable] && binds(variable, variable)) {
        const Registers part = reach({variable}, is_reached);
        if (std::exchange(has_body, true)) {
          split(part, {});
        }
      }
    }
  }

  /// Returns the subqueries.
  std::vector<Rule> finish() {
    for (const BodyItem& item : items_) {
      if (!item.is_moved) {
        item.add_to(rule_);
      }
    }
    return std::move(subqueries_);
  }

 private:
  void add(BodyItem item) {
    for (const Register argument : item.literal.arguments) {
      if (rule_.is_variable(argument)) {
        items_of_[argument].push_back(items_.size());
      }
    }
    items_.push_back(std::move(item));
  }

  /// Whether a positive atom has both variables.
  [[nodiscard]] bool binds(Register variable, Register other) const {
    return std::ranges::any_of(items_of_[variable], [&](std::size_t number) {
      const BodyItem& item = items_[number];
      return !item.is_moved && item.role == BodyItem::Role::Positive &&
             item.literal.count(other) > 0;
    });
  }

  [[nodiscard]] Registers with_neighbours(Register variable) const {
    Registers found;
    for (const std::size_t number : items_of_[variable]) {
      if (const BodyItem& item = items_[number]; !item.is_moved) {
        found.insert(found.end(), item.literal.arguments.begin(), item.literal.arguments.end());
      }
    }
    std::erase_if(found, [&](Register argument) { return !rule_.is_variable(argument); });
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    return found;
  }

  /// Marks and returns the variables that are connected to these.
  Registers reach(Registers found, std::vector<bool>& is_reached) const {
    for (const Register variable : found) {
      is_reached[variable] = true;
    }
    for (std::size_t next = 0; next < found.size(); ++next) {
      for (const Register neighbour : with_neighbours(found[next])) {
        if (!is_reached[neighbour]) {
          is_reached[neighbour] = true;
          found.push_back(neighbour);
        }
      }
    }
    return found;
  }

  /// Moves all that has an `inner` variable to a rule whose head has the `joint` ones.
  void split(Words inner, const Registers& joint) {
    Rule part{.clause = rule_.clause,
              .terms = rule_.terms,
              .head = {first_relation_ + subqueries_.size(), joint}};
    std::vector<std::size_t> numbers;
    for (const Register variable : inner) {
      numbers.insert(numbers.end(), items_of_[variable].begin(), items_of_[variable].end());
    }
    std::sort(numbers.begin(), numbers.end());
    for (const std::size_t number : numbers) {
      if (!std::exchange(items_[number].is_moved, true)) {
        items_[number].add_to(part);
      }
    }
    add({BodyItem::Role::Positive, part.head});
    part.forget_lone_variables();
    subqueries_.push_back(std::move(part));
  }

  Rule& rule_;
  std::size_t first_relation_;
  /// The variables of the head and of the computation.
  Registers needed_;
  std::vector<BodyItem> items_;
  /// For each variable, the positions of its items. A constant has none.
  std::vector<std::vector<std::size_t>> items_of_;
  std::vector<Rule> subqueries_;
};

}  // namespace

std::vector<Rule> split_body(Rule& rule, std::size_t first_relation) {
  if (rule.positive.size() < 2 || rule.delay > 0) {
    return {};
  }
  const bool is_long = rule.positive.size() > tuning::longest_short_body;
  BodySplitter splitter(rule, first_relation);
  if (is_long) {
    splitter.split_hanging_parts();
  }
  splitter.split_unconnected_parts();
  return splitter.finish();
}

}  // namespace udl::datalog
