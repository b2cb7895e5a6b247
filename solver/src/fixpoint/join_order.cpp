// Greedy, from a queue. A literal is ranked again only when one of its variables gets a value or
// loses its last other use, so a long body takes about n log n.
#include "solver/src/fixpoint/join_order.hpp"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <set>
#include <utility>

namespace udl::fixpoint {
namespace {

/// Less is sooner.
struct Rank {
  enum class Group : std::uint8_t {
    DecidedDisequality,
    DecidedTest,
    GroundCall,
    /// It shares a variable with the steps so far, and leaves no more to keep than there were.
    NarrowingCall,
    ConnectedCall,
    CallWithConstant,
    OtherCall,
    OtherTest,
    /// What the last step adds: updates, and disequalities on variables that nothing binds.
    Last,
  };

  Group group = Group::Last;
  bool has_constraints = false;
  std::size_t atoms = 0;
  std::size_t literal = 0;

  friend auto operator<=>(const Rank&, const Rank&) = default;
};

class JoinOrder {
 public:
  JoinOrder(const clauses::Clause& clause, std::span<const Relation* const> relations)
      : clause_(clause),
        relations_(relations),
        variables_(clause.body.size()),
        ranks_(clause.body.size()),
        uses_(clause.names.size()) {
    for (const Term argument : clause.head) {
      if (is_variable(argument)) {
        uses_[number_of(argument)].left = 1;
      }
    }
    for (std::size_t literal = 0; literal < clause.body.size(); ++literal) {
      list_variables(literal);
    }
    for (std::size_t literal = 0; literal < clause.body.size(); ++literal) {
      queue_.insert(ranks_[literal] = rank(literal));
    }
  }

  std::vector<JoinStep> run(std::optional<std::size_t> first) && {
    if (first) {
      add_step(*first);
    }
    while (next_group() != Group::Last) {
      add_step(queue_.begin()->literal);
    }
    finish();
    return std::move(steps_);
  }

 private:
  using Group = Rank::Group;

  struct Uses {
    std::vector<std::size_t> literals;
    /// How many of them are not planned yet, and 1 for the head.
    std::size_t left = 0;
    bool is_seen = false;
  };

  void list_variables(std::size_t literal) {
    for (const Term argument : clause_.body[literal].arguments) {
      if (is_constant(argument)) {
        continue;
      }
      Uses& uses = uses_[number_of(argument)];
      if (uses.literals.empty() || uses.literals.back() != literal) {
        uses.literals.push_back(literal);
        ++uses.left;
        variables_[literal].push_back(argument);
      }
    }
  }

  [[nodiscard]] Group next_group() const {
    return queue_.empty() ? Group::Last : queue_.begin()->group;
  }

  [[nodiscard]] Group group_of(std::size_t index) const {
    const clauses::Literal& literal = clause_.body[index];
    std::size_t seen = 0;
    std::size_t opened = 0;
    std::size_t closed = 0;
    for (const Term variable : variables_[index]) {
      const Uses& uses = uses_[number_of(variable)];
      seen += uses.is_seen ? 1U : 0U;
      opened += !uses.is_seen && uses.left > 1 ? 1U : 0U;
      closed += uses.is_seen && uses.left == 1 ? 1U : 0U;
    }
    const bool is_ground = seen == variables_[index].size();
    if (literal.is_disequality() && is_ground) {
      return Group::DecidedDisequality;
    }
    if (literal.is_disequality() || is_update(literal.role())) {
      return Group::Last;
    }
    if (literal.role() != clauses::Role::Call) {
      return opened == 0 ? Group::DecidedTest : Group::OtherTest;
    }
    if (is_ground) {
      return Group::GroundCall;
    }
    if (seen > 0) {
      return opened <= closed ? Group::NarrowingCall : Group::ConnectedCall;
    }
    return std::any_of(literal.arguments.begin(), literal.arguments.end(), is_constant)
               ? Group::CallWithConstant
               : Group::OtherCall;
  }

  [[nodiscard]] Rank rank(std::size_t literal) const {
    if (literal >= relations_.size()) {
      return {.group = group_of(literal), .literal = literal};
    }
    const Relation& relation = *relations_[literal];
    return {group_of(literal), !relation.is_ground(), relation.atoms().size(), literal};
  }

  void take(std::size_t literal, JoinStep& step) {
    queue_.erase(ranks_[literal]);
    std::set<std::size_t> changed;
    for (const Term variable : variables_[literal]) {
      Uses& uses = uses_[number_of(variable)];
      const bool is_new = !std::exchange(uses.is_seen, true);
      if (--uses.left == 1 || is_new) {
        changed.insert(uses.literals.begin(), uses.literals.end());
      }
      if (is_new) {
        live_.push_back(variable);
      }
      if (is_new && uses.left == 0) {
        step.own.push_back(variable);
      }
    }
    for (const std::size_t other : changed) {
      if (queue_.erase(ranks_[other]) != 0) {
        queue_.insert(ranks_[other] = rank(other));
      }
    }
  }

  void add_disequality(std::size_t literal, JoinStep& step) const {
    const clauses::Arguments& sides = clause_.body[literal].arguments;
    step.disequalities.push_back(constraints::oriented(sides[0], sides[1], false));
  }

  void add_step(std::size_t literal) {
    JoinStep& step = steps_.emplace_back(JoinStep{literal});
    take(literal, step);
    while (next_group() == Group::DecidedDisequality) {
      add_disequality(queue_.begin()->literal, step);
      take(queue_.begin()->literal, step);
    }
    constraints::sort_literals(step.disequalities);
    std::sort(step.own.begin(), step.own.end());
    std::sort(live_.begin(), live_.end());
    for (const Term variable : live_) {
      (uses_[number_of(variable)].left == 0 ? step.finished : step.kept).push_back(variable);
    }
    live_ = step.kept;
  }

  /// The last step also brings the rule's updates, and keeps only the head.
  void finish() {
    JoinStep& last = steps_.empty() ? steps_.emplace_back() : steps_.back();
    for (const Rank& rest : queue_) {
      if (clause_.body[rest.literal].is_disequality()) {
        add_disequality(rest.literal, last);
      }
    }
    constraints::sort_literals(last.disequalities);
    last.kept.assign(clause_.head.begin(), clause_.head.end());
    clauses::Renumbering head;
    head.meet(clause_.head);
    for (std::size_t number = 0; number < uses_.size(); ++number) {
      if (uses_[number].left != 0 && !head.has_met(numbered(number))) {
        last.finished.push_back(numbered(number));
      }
    }
    std::sort(last.finished.begin(), last.finished.end());
  }

  const clauses::Clause& clause_;
  std::span<const Relation* const> relations_;
  /// By literal.
  std::vector<std::vector<Term>> variables_;
  std::vector<Rank> ranks_;
  /// By variable.
  std::vector<Uses> uses_;
  std::set<Rank> queue_;
  std::vector<Term> live_;
  std::vector<JoinStep> steps_;
};

}  // namespace

std::vector<JoinStep> join_order(const clauses::Clause& clause,
                                 std::span<const Relation* const> relations,
                                 std::optional<std::size_t> first) {
  return JoinOrder(clause, relations).run(first);
}

}  // namespace udl::fixpoint
