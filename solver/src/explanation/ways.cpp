// A way is proposed once its last premise has been given, so none can rest on itself.
#include "solver/src/explanation/ways.hpp"

#include <algorithm>

#include "kernel/src/checker/answers/search.hpp"

namespace udl::explanation {
namespace {

constexpr std::string_view ways_work = "the search for derivations";
/// Sharing can make a size astronomical. Past this, all sizes count as equal.
constexpr std::uint64_t largest_size = std::uint64_t{1} << 62U;

}  // namespace

Ways::Ways(Store& store, std::span<const Instance* const> instances, Policy policy, Forest& forest,
           const Limits& limits)
    : store_(store), policy_(std::move(policy)), forest_(forest), limits_(limits) {
  for (const Instance* const instance : instances) {
    for (std::size_t place = 0; place < instance->premises.size(); ++place) {
      uses_[instance->premises[place]].emplace_back(instance, place);
    }
    if (instance->premises.empty()) {
      propose(*instance, {});
    }
  }
}

std::optional<std::size_t> Ways::next() {
  while (!waiting_.empty()) {
    const std::size_t way = waiting_.top().second;
    waiting_.pop();
    if (policy_.every_set || !is_outdone(forest_[way])) {
      extend(way);
      return way;
    }
  }
  return std::nullopt;
}

void Ways::extend(std::size_t way) {
  const Term head = forest_[way].instance->head;
  given_[head].push_back(way);
  const auto is_given = [this](Term premise) { return given_.contains(premise); };
  std::vector<std::size_t> chosen;
  for (const auto& [instance, place] : uses_[head]) {
    if (std::ranges::all_of(instance->premises, is_given)) {
      combine(*instance, place, chosen);
    }
  }
}

/// Completes `chosen` in every manner that has the newest way at `place`.
void Ways::combine(const Instance& instance, std::size_t place, std::vector<std::size_t>& chosen) {
  if (chosen.size() == instance.premises.size()) {
    propose(instance, chosen);
    return;
  }
  const std::span<const std::size_t> given = given_.at(instance.premises[chosen.size()]);
  for (const std::size_t choice : chosen.size() == place ? given.last(1) : given) {
    chosen.push_back(choice);
    combine(instance, place, chosen);
    chosen.pop_back();
  }
}

void Ways::propose(const Instance& instance, const std::vector<std::size_t>& premises) {
  limits_.check_time(ways_work);
  limits_.check_rows(++rows_, ways_work);
  Way way{&instance, premises, instance.updates, policy_.marks && policy_.marks(instance),
          instance.is_fact ? 0U : 1U};
  for (const std::size_t premise : premises) {
    const Way& below = forest_[premise];
    way.updates.insert(way.updates.end(), below.updates.begin(), below.updates.end());
    way.marked = way.marked || below.marked;
    way.size = std::min(way.size + below.size, largest_size);
  }
  if (!grounding::clashes_in(store_, way.updates).empty()) {
    return;
  }
  policy_.forget(instance.head, way.updates);
  if (policy_.every_set ? proposed_.emplace(instance.head, way.updates).second : !is_outdone(way)) {
    rows_ += rows_per_entry + way.updates.size();
    waiting_.emplace(way.size, forest_.size());
    forest_.push_back(std::move(way));
  }
}

/// Whether a way already given, which is at most as long, can stand in for this one wherever it is
/// used.
bool Ways::is_outdone(const Way& way) const {
  const auto given = given_.find(way.instance->head);
  return given != given_.end() && std::ranges::any_of(given->second, [&](std::size_t earlier) {
           const Way& rival = forest_[earlier];
           return (rival.marked || !way.marked) &&
                  std::ranges::includes(way.updates, rival.updates);
         });
}

}  // namespace udl::explanation
