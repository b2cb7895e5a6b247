#include "solver/src/engine/datalog/recursion.hpp"

#include <algorithm>
#include <numeric>
#include <stdexcept>

namespace udl::datalog {

Recursion::Recursion(std::span<const std::size_t> members, std::span<StoredRelation> relations,
                     Runner& runner)
    : members_(members),
      relations_(relations),
      runner_(runner),
      states_(members.size()),
      queue_(members.size()) {
  std::iota(queue_.begin(), queue_.end(), 0);
}

std::optional<std::size_t> Recursion::member_of(std::size_t relation) const {
  const auto found = std::lower_bound(members_.begin(), members_.end(), relation);
  if (found == members_.end() || *found != relation) {
    return std::nullopt;
  }
  return found - members_.begin();
}

void Recursion::add_readers(const Rule& rule) {
  for (const Literal& literal : rule.negative) {
    if (rule.delay == 0 && member_of(literal.relation)) {
      throw std::invalid_argument("a plan has recursion through negation without a delay");
    }
  }
  const std::size_t head = member_of(rule.head.relation).value();
  for (std::size_t atom = 0; atom < rule.positive.size(); ++atom) {
    if (const auto member = member_of(rule.positive[atom].relation)) {
      states_[*member].readers.push_back(tasks_.size());
      tasks_.push_back({{&rule, atom}, head});
    }
  }
}

void Recursion::add(const Rule& rule) {
  const std::size_t first_task = tasks_.size();
  add_readers(rule);
  if (tasks_.size() > first_task) {
    return;
  }
  Task task{{&rule}, member_of(rule.head.relation).value()};
  if (rule.delay == 0) {
    run(task, {});
  } else {
    delayed_.emplace(rule.delay, tasks_.size());
    tasks_.push_back(std::move(task));
  }
}

void Recursion::run_once(Variant variant, Slices input) {
  const std::size_t head = member_of(variant.rule->head.relation).value();
  Task task{std::move(variant), head};
  run(task, input);
}

void Recursion::run(Task& task, Slices input) {
  if (runner_.run(task.variant, input) && !std::exchange(states_[task.head].queued, true)) {
    queue_.push_back(task.head);
  }
}

// Every instance of a rule is found when the last of its rows is handed on, if not before.
void Recursion::hand_on(std::size_t member) {
  states_[member].queued = false;
  const Slices unseen = relations_[members_[member]].advance();
  if (unseen.empty()) {
    return;
  }
  for (const std::size_t reader : states_[member].readers) {
    Task& task = tasks_[reader];
    if (const std::size_t delay = task.variant.rule->delay; delay > 0) {
      std::copy(unseen.begin(), unseen.end(), task.backlog.extend(unseen.size()));
      delayed_.emplace(delay, reader);
    } else {
      run(task, unseen);
    }
  }
}

void Recursion::saturate() {
  while (!queue_.empty() || !delayed_.empty()) {
    if (queue_.empty()) {
      Task& task = tasks_[delayed_.extract(delayed_.begin()).value().second];
      run(task, task.backlog);
      task.backlog.clear();
    } else {
      const std::size_t member = queue_.front();
      queue_.pop_front();
      hand_on(member);
    }
  }
}

}  // namespace udl::datalog
