// Each round solves an easier problem, so the first consistent way that one finds is the shortest.
#include "solver/src/explanation/shortest.hpp"

#include <algorithm>

namespace udl::explanation {
namespace {

/// After this many rounds, each also tracks twice as many facts as the last, clash or not.
constexpr std::size_t patient_rounds = 8;

class Refinement {
 public:
  Refinement(Tabling& tabling, std::span<const Term> candidates, Forest& forest)
      : tabling_(tabling),
        store_(tabling.store()),
        forest_(forest),
        roots_(candidates.begin(), candidates.end()),
        instances_(tabling.instances_below(candidates)) {}

  std::optional<std::size_t> run(const Marker& marks) {
    const std::size_t before = forest_.size();
    for (std::size_t round = 1, batch = 1;; ++round) {
      const std::optional<std::size_t> found = search(marks);
      const std::vector<Term> clashes = found ? clashes_within(*found) : std::vector<Term>();
      if (clashes.empty()) {
        return found;
      }
      forest_.resize(before);
      std::ranges::for_each(clashes, [this](Term insertion) { track(insertion); });
      if (round > patient_rounds) {
        track_more(batch *= 2);
      }
    }
  }

 private:
  std::optional<std::size_t> search(const Marker& marks) {
    const auto forget = [this](Term head, std::vector<Term>& updates) {
      std::erase_if(updates, [&](Term update) { return !is_tracked(head, update); });
    };
    Ways ways(store_, instances_, {forget, marks}, forest_, tabling_.limits());
    while (const std::optional<std::size_t> way = ways.next()) {
      if (roots_.contains(forest_[*way].instance->head) && (!marks || forest_[*way].marked)) {
        return way;
      }
    }
    return std::nullopt;
  }

  /// An unnamed constant that is not in the head is the way's own, and can clash with nothing else.
  bool is_tracked(Term head, Term update) {
    if (!has_unnamed(update)) {
      return tracked_.contains(update);
    }
    return std::ranges::all_of(store_.children(update), [&](Term constant) {
      return !tabling_.is_unnamed(constant) ||
             std::ranges::count(store_.children(head), constant) > 0;
    });
  }

  bool has_unnamed(Term update) {
    return std::ranges::any_of(store_.children(update),
                               [this](Term constant) { return tabling_.is_unnamed(constant); });
  }

  /// Those with an unnamed constant are tracked from the start.
  std::vector<Term> clashes_among(std::vector<Term> updates) {
    std::erase_if(updates, [this](Term update) { return has_unnamed(update); });
    return grounding::clashes_in(store_, updates);
  }

  std::vector<Term> clashes_within(std::size_t root) {
    std::vector<Term> updates;
    for (const std::size_t way : ways_within(forest_, root)) {
      std::ranges::copy(forest_[way].instance->updates, std::back_inserter(updates));
    }
    return clashes_among(std::move(updates));
  }

  /// Whether it is new.
  bool track(Term insertion) {
    tracked_.insert(store_.deletion(store_.predicate(insertion), store_.children(insertion)));
    return tracked_.insert(insertion).second;
  }

  void track_more(std::size_t count) {
    std::vector<Term> updates;
    for (const Instance* const instance : instances_) {
      std::ranges::copy(instance->updates, std::back_inserter(updates));
    }
    for (const Term insertion : clashes_among(std::move(updates))) {
      count -= count > 0 && track(insertion) ? 1U : 0U;
    }
  }

  Tabling& tabling_;
  Store& store_;
  Forest& forest_;
  const boost::unordered_flat_set<Term> roots_;
  const std::vector<const Instance*> instances_;
  boost::unordered_flat_set<Term> tracked_;
};

}  // namespace

std::optional<std::size_t> shortest(Tabling& tabling, std::span<const Term> candidates,
                                    Forest& forest, const Marker& marks) {
  return Refinement(tabling, candidates, forest).run(marks);
}

std::vector<std::size_t> ways_within(const Forest& forest, std::size_t way) {
  std::vector found{way};
  boost::unordered_flat_set<std::size_t> seen{way};
  for (std::size_t done = 0; done < found.size(); ++done) {
    for (const std::size_t premise : forest[found[done]].premises) {
      if (seen.insert(premise).second) {
        found.push_back(premise);
      }
    }
  }
  return found;
}

}  // namespace udl::explanation
