#include "solver/src/engine/update_sets.hpp"

#include <algorithm>

#include "kernel/internal/terms.hpp"

namespace udl::engine {

UpdateSets::UpdateSets(Store& store, std::span<const Term> conflicts, const Limits& limits)
    : store_(store), limits_(limits), conflicts_(conflicts.begin(), conflicts.end()) {
  intern_scratch();
}

std::optional<Symbol> UpdateSets::unite(std::span<const Symbol> sets, std::span<const Term> updates,
                                        std::span<const Symbol> arguments, bool only_conflicts) {
  scratch_.clear();
  for (const Symbol set : sets) {
    scratch_.insert(scratch_.end(), sets_[index_of(set)].begin(), sets_[index_of(set)].end());
  }
  for (const Term update : updates) {
    constants_.resize(store_.children(update).size());
    std::ranges::transform(arguments.first(constants_.size()), constants_.begin(), as_constant);
    arguments = arguments.subspan(constants_.size());
    const Term fact = store_.atom(store_.predicate(update), constants_);
    if (!only_conflicts || conflicts_.contains(fact)) {
      scratch_.push_back(2 * static_cast<Code>(fact) +
                         (store_.kind(update) == Kind::Delete ? 1 : 0));
    }
  }
  std::ranges::sort(scratch_);
  scratch_.erase(std::unique(scratch_.begin(), scratch_.end()), scratch_.end());
  const auto opposed = [](Code left, Code right) { return left / 2 == right / 2; };
  if (std::ranges::adjacent_find(scratch_, opposed) != scratch_.end()) {
    return std::nullopt;
  }
  return intern_scratch();
}

std::vector<Term> UpdateSets::updates_in(Symbol set) const {
  std::vector<Term> updates;
  for (const Code code : sets_[index_of(set)]) {
    const Term fact{code / 2};
    const Symbol predicate = store_.predicate(fact);
    updates.push_back(code % 2 == 0 ? store_.insertion(predicate, store_.children(fact))
                                    : store_.deletion(predicate, store_.children(fact)));
  }
  return updates;
}

Symbol UpdateSets::intern_scratch() {
  if (const auto known = numbers_.find(std::span<const Code>(scratch_)); known != numbers_.end()) {
    return known->second;
  }
  // Short sets cost no more than the rows that hold them. Long ones are what grows exponentially.
  constexpr std::size_t short_set = 4;
  size_ += scratch_.size() - std::min(scratch_.size(), short_set);
  limits_.check_size(size_, "the list of update sets");
  const Symbol set{static_cast<std::uint32_t>(sets_.size())};
  numbers_.emplace(sets_.emplace_back(scratch_), set);
  return set;
}

}  // namespace udl::engine
