#include "solver/src/engine/update_sets.hpp"

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {

UpdateSets::UpdateSets(Store& store, const Clashes& clashes, std::span<const Term> conflicts,
                       const Limits& limits)
    : store_(store),
      clashes_(clashes),
      limits_(limits),
      empty_set_(store.intern("empty_set")),
      conflicts_(conflicts.begin(), conflicts.end()) {
  intern_scratch();
}

std::optional<Symbol> UpdateSets::unite(std::span<const Symbol> sets, std::span<const Term> updates,
                                        std::span<const Symbol> arguments, const Carried& carried) {
  scratch_.clear();
  for (const Symbol set : sets) {
    scratch_.insert(scratch_.end(), codes_in(set).begin(), codes_in(set).end());
  }
  for (const Term update : updates) {
    constants_.resize(store_.children(update).size());
    std::ranges::transform(arguments.first(constants_.size()), constants_.begin(), as_constant);
    arguments = arguments.subspan(constants_.size());
    const Term fact = store_.atom(store_.predicate(update), constants_);
    if (carried.extent == Carried::Extent::Conflicting
            ? conflicts_.contains(fact)
            : clashes_.includes(carried, store_.kind(update), fact)) {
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
  for (const Code code : codes_in(set)) {
    const Term fact{code / 2};
    const Symbol predicate = store_.predicate(fact);
    updates.push_back(code % 2 == 0 ? store_.insertion(predicate, store_.children(fact))
                                    : store_.deletion(predicate, store_.children(fact)));
  }
  return updates;
}

const std::vector<UpdateSets::Code>& UpdateSets::codes_in(Symbol set) const {
  return sets_[index_of(set) - index_of(empty_set_)];
}

Symbol UpdateSets::intern_scratch() {
  if (const auto known = numbers_.find(std::span<const Code>(scratch_)); known != numbers_.end()) {
    return known->second;
  }
  size_ += scratch_.size() - std::min(scratch_.size(), tuning::longest_uncounted_update_set);
  limits_.check_size(size_, "the list of update sets");
  const Symbol set{static_cast<std::uint32_t>(index_of(empty_set_) + sets_.size())};
  numbers_.emplace(sets_.emplace_back(scratch_), set);
  return set;
}

}  // namespace udl::engine
