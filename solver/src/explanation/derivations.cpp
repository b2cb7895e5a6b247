#include "solver/src/explanation/derivations.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <map>
#include <numeric>
#include <tuple>

#include "solver/src/tuning.hpp"

namespace udl::explanation {
namespace {

/// Sharing can make a size astronomical. Past this, all sizes count as equal.
constexpr std::uint64_t largest_size = std::uint64_t{1} << 62U;

Term opposite_update(Store& store, Term update) {
  return store.kind(update) == Kind::Insert
             ? store.deletion(store.predicate(update), store.children(update))
             : store.insertion(store.predicate(update), store.children(update));
}

/// The instances that derivations of some candidates could use. Their atoms are numbered from 0.
struct Hypergraph {
  struct Edge {
    const RecordedRule* rule = nullptr;
    InstanceId instance{};
    std::uint32_t head = 0;
    /// Where its premises start in `premises`, and end.
    std::uint32_t begin = 0;
    std::uint32_t end = 0;
  };

  Hypergraph(const Grounding& grounding, std::span<const CandidateId> candidates) {
    constexpr std::uint32_t unnumbered = UINT32_MAX;
    std::vector<std::uint32_t> numbers(grounding.candidate_count(), unnumbered);
    std::vector<CandidateId> atoms;
    const auto number_of = [&](CandidateId atom) {
      std::uint32_t& number = numbers[static_cast<std::size_t>(atom)];
      if (number == unnumbered) {
        number = static_cast<std::uint32_t>(atoms.size());
        atoms.push_back(atom);
      }
      return number;
    };
    std::ranges::transform(candidates, std::back_inserter(roots), number_of);
    std::vector<InstanceId> instances;
    for (std::uint32_t head = 0; head < atoms.size(); ++head) {
      instances.clear();
      grounding.add_instances_of(atoms[head], instances);
      for (const InstanceId instance : instances) {
        const auto begin = static_cast<std::uint32_t>(premises.size());
        std::ranges::transform(grounding.premises_of(instance), std::back_inserter(premises),
                               number_of);
        edges.push_back({&grounding.rule_of(instance), instance, head, begin,
                         static_cast<std::uint32_t>(premises.size())});
      }
    }
    first_use.resize(atoms.size() + 1);
    for (const std::uint32_t premise : premises) {
      ++first_use[premise];
    }
    std::partial_sum(first_use.begin(), first_use.end(), first_use.begin());
    uses.resize(premises.size());
    for (const Edge& edge : edges) {
      for (std::uint32_t place = edge.begin; place < edge.end; ++place) {
        uses[--first_use[premises[place]]] = {edge, place};
      }
    }
  }

  [[nodiscard]] std::size_t atoms() const { return first_use.size() - 1; }

  std::vector<std::uint32_t> roots;
  std::vector<Edge> edges;
  std::vector<std::uint32_t> premises;
  /// For one atom after another, each edge that has it as a premise, and its place in `premises`.
  std::vector<std::pair<Edge, std::uint32_t>> uses;
  std::vector<std::uint32_t> first_use;
};

/// A derivation is proposed once its last premise is settled, so none can rest on itself.
class KnuthSearch {
 public:
  struct Policy {
    Tracker tracks{};
    Marker marks{};
    /// Whether each update set is wanted, even if a shorter derivation has a subset of it.
    bool every_set = false;
  };

  KnuthSearch(const Grounding& grounding, const Hypergraph& graph, Policy policy, Forest& forest)
      : grounding_(grounding),
        graph_(graph),
        policy_(std::move(policy)),
        forest_(forest),
        shortest_proposed_(graph.atoms(), Rank{UINT64_MAX, InstanceId{}}),
        settled_(graph.atoms()) {
    for (const Hypergraph::Edge& edge : graph.edges) {
      if (edge.begin == edge.end) {
        propose(edge);
      }
    }
  }

  /// Settles the shortest derivation that is waiting, if one is.
  std::optional<DerivationId> next() {
    while (!due_.empty() || !waiting_.empty()) {
      if (due_.empty()) {
        due_ = std::move(waiting_.extract(waiting_.begin()).mapped());
        std::ranges::sort(due_, std::greater());
      }
      const auto [updates, instance, id, atom] = due_.back();
      due_.pop_back();
      if (!is_subsumed(atom, forest_[id])) {
        settle(atom, id);
        return id;
      }
    }
    return std::nullopt;
  }

  /// Goes on until the atom has a derivation, a marked one if any instances are.
  std::optional<DerivationId> shortest_of(std::uint32_t atom) {
    const auto is_wanted = [this](DerivationId id) { return !policy_.marks || forest_[id].marked; };
    do {
      if (const auto found = std::find_if(settled_[atom].begin(), settled_[atom].end(), is_wanted);
          found != settled_[atom].end()) {
        return *found;
      }
    } while (next());
    return std::nullopt;
  }

 private:
  void settle(std::uint32_t atom, DerivationId id) {
    if (policy_.every_set && !settled_[atom].empty()) {
      later_sets_.emplace(atom, forest_[id].updates);
    }
    settled_[atom].push_back(id);
    const auto is_settled = [this](std::uint32_t premise) { return !settled_[premise].empty(); };
    for (std::uint32_t use = graph_.first_use[atom]; use < graph_.first_use[atom + 1]; ++use) {
      const auto& [edge, place] = graph_.uses[use];
      const auto premises = graph_.premises.begin();
      if (std::all_of(premises + edge.begin, premises + place, is_settled) &&
          std::all_of(premises + place + 1, premises + edge.end, is_settled)) {
        combine(edge, place, id);
      }
    }
  }

  /// Completes the premises of `draft_` in every way that has `newest` at `place`.
  void combine(const Hypergraph::Edge& edge, std::uint32_t place, DerivationId newest) {
    const std::size_t at = edge.begin + draft_.premises.size();
    if (at == edge.end) {
      propose(edge);
      return;
    }
    const DerivationIds only{newest};
    for (const DerivationId choice : at == place ? only : settled_[graph_.premises[at]]) {
      draft_.premises.push_back(choice);
      combine(edge, place, newest);
      draft_.premises.pop_back();
    }
  }

  void propose(const Hypergraph::Edge& edge) {
    constexpr std::string_view work = "the search for derivations";
    grounding_.limits().check_time(work);
    grounding_.limits().check_rows(++rows_, work);
    if (!complete_draft(edge.instance, *edge.rule)) {
      return;
    }
    // One without tracked updates makes any other like it needless, unless that is marked.
    if (draft_.updates.empty() && !draft_.marked) {
      const Rank rank{draft_.size, draft_.instance};
      if (shortest_proposed_[edge.head] <= rank) {
        return;
      }
      shortest_proposed_[edge.head] = rank;
    } else if (is_subsumed(edge.head, draft_)) {
      return;
    }
    rows_ += tuning::rows_per_search_node + draft_.updates.size();
    waiting_[draft_.size].emplace_back(draft_.updates.size(), draft_.instance,
                                       static_cast<DerivationId>(forest_.size()), edge.head);
    forest_.push_back(draft_);
  }

  /// From its premises. False if it is inconsistent.
  bool complete_draft(InstanceId instance, const RecordedRule& rule) {
    draft_.instance = instance;
    draft_.marked = policy_.marks && policy_.marks(instance);
    draft_.size = rule.kind == RecordedRule::Kind::Written ? 1 : 0;
    draft_.updates = rule.updates.empty() ? rule.updates : grounding_.updates_of(instance);
    for (const DerivationId premise : draft_.premises) {
      const Derivation& below = forest_[premise];
      draft_.marked = draft_.marked || below.marked;
      draft_.size = std::min(draft_.size + below.size, largest_size);
      draft_.updates.insert(draft_.updates.end(), below.updates.begin(), below.updates.end());
    }
    if (!conflicts_among(grounding_.store(), draft_.updates).empty()) {
      return false;
    }
    std::erase_if(draft_.updates, [&](Term update) { return !policy_.tracks(instance, update); });
    return true;
  }

  /// Whether a settled derivation, which is at most as long, can stand in for this one wherever it
  /// is used.
  [[nodiscard]] bool is_subsumed(std::uint32_t atom, const Derivation& derivation) const {
    const DerivationIds& settled = settled_[atom];
    if (policy_.every_set) {
      return !settled.empty() && (forest_[settled.front()].updates == derivation.updates ||
                                  later_sets_.contains({atom, derivation.updates}));
    }
    return std::any_of(settled.begin(), settled.end(), [&](DerivationId id) {
      return (forest_[id].marked || !derivation.marked) &&
             std::ranges::includes(derivation.updates, forest_[id].updates);
    });
  }

  /// A derivation's size and last instance.
  using Rank = std::pair<std::uint64_t, InstanceId>;
  /// The number of its updates, its instance, its id and its atom. Of equally short derivations,
  /// one with fewer updates goes first, since it can subsume the others.
  using Waiting = std::tuple<std::size_t, InstanceId, DerivationId, std::uint32_t>;

  const Grounding& grounding_;
  const Hypergraph& graph_;
  const Policy policy_;
  Forest& forest_;
  Derivation draft_;
  /// For each atom, the best that was proposed without updates or a mark, and all that are settled.
  std::vector<Rank> shortest_proposed_;
  std::vector<DerivationIds> settled_;
  /// With `every_set`, the updates of each settled derivation but an atom's first.
  boost::unordered_flat_set<std::pair<std::uint32_t, std::vector<Term>>> later_sets_;
  /// By size. Those of the size in hand are `due_`, the next one last.
  std::map<std::uint64_t, std::vector<Waiting>> waiting_;
  std::vector<Waiting> due_;
  std::size_t rows_ = 0;
};

/// Tracking every update would list exponentially many sets. So the search starts with none, and
/// starts again with those that it sees in conflict. Each round solves an easier problem than the
/// true one, so the first consistent derivation that one finds is the shortest.
class Refinement {
 public:
  Refinement(Grounding& grounding, Forest& forest, const Marker& marks)
      : grounding_(grounding), store_(grounding.store()), forest_(forest), marks_(marks) {}

  std::vector<std::optional<DerivationId>> run(std::span<const CandidateId> candidates) {
    std::vector<std::optional<DerivationId>> found = search(Hypergraph(grounding_, candidates));
    // What a consistent derivation rests on is consistent too, so the latest are looked at first.
    std::vector<std::size_t> order(found.size());
    std::iota(order.begin(), order.end(), std::size_t{0});
    std::ranges::sort(order, std::greater(), [&](std::size_t at) { return found[at]; });
    for (const std::size_t at : order) {
      if (found[at] && !conflicts_within(*found[at]).empty()) {
        found[at] = refined(candidates[at], *found[at]);
      }
    }
    return found;
  }

 private:
  std::vector<std::optional<DerivationId>> search(const Hypergraph& graph) {
    const Tracker tracks = [this](InstanceId instance, Term update) {
      return is_tracked(instance, update);
    };
    KnuthSearch knuth(grounding_, graph, {tracks, marks_}, forest_);
    std::vector<std::optional<DerivationId>> found;
    for (const std::uint32_t root : graph.roots) {
      found.push_back(knuth.shortest_of(root));
    }
    return found;
  }

  std::optional<DerivationId> refined(CandidateId candidate, DerivationId inconsistent) {
    const Hypergraph graph(grounding_, {&candidate, 1});
    const std::size_t before = forest_.size();
    tracked_.clear();
    std::optional<DerivationId> found;
    std::vector<Term> conflicts = conflicts_within(inconsistent);
    for (std::size_t round = 1, more = 1; !conflicts.empty(); ++round) {
      std::ranges::for_each(conflicts, [this](Term insertion) { track(insertion); });
      if (round > tuning::rounds_before_tracking_more) {
        track_more(graph, more *= 2);
      }
      forest_.resize(before);
      found = search(graph).front();
      conflicts = found ? conflicts_within(*found) : std::vector<Term>();
    }
    forest_.resize(found ? *found + std::size_t{1} : before);
    return found;
  }

  /// An unnamed constant that is not in the head is the derivation's own: it is in no conflict with
  /// anything outside. Those in the head are tracked from the start.
  bool is_tracked(InstanceId instance, Term update) {
    if (!has_unnamed(update)) {
      return tracked_.contains(update);
    }
    const auto head = grounding_.head_of(instance);
    return std::ranges::all_of(store_.children(update), [&](Term constant) {
      return !grounding_.program().is_unnamed(constant) ||
             std::ranges::count(head, symbol_of(constant)) > 0;
    });
  }

  bool has_unnamed(Term update) {
    return std::ranges::any_of(store_.children(update), [this](Term constant) {
      return grounding_.program().is_unnamed(constant);
    });
  }

  std::vector<Term> named_conflicts_among(std::span<const InstanceId> instances) {
    std::vector<Term> updates;
    for (const InstanceId instance : instances) {
      std::ranges::copy_if(grounding_.updates_of(instance), std::back_inserter(updates),
                           [this](Term update) { return !has_unnamed(update); });
    }
    return conflicts_among(store_, updates);
  }

  std::vector<Term> conflicts_within(DerivationId root) {
    if (consistent_.contains(root)) {
      return {};
    }
    std::vector<InstanceId> instances;
    boost::unordered_flat_set<DerivationId> seen{root};
    for (std::vector pending{root}; !pending.empty();) {
      const Derivation& derivation = forest_[pending.back()];
      pending.pop_back();
      instances.push_back(derivation.instance);
      std::copy_if(derivation.premises.begin(), derivation.premises.end(),
                   std::back_inserter(pending),
                   [&](DerivationId premise) { return seen.insert(premise).second; });
    }
    std::vector<Term> conflicts = named_conflicts_among(instances);
    if (conflicts.empty()) {
      consistent_.insert(seen.begin(), seen.end());
    }
    return conflicts;
  }

  /// Whether it is new.
  bool track(Term insertion) {
    tracked_.insert(opposite_update(store_, insertion));
    return tracked_.insert(insertion).second;
  }

  void track_more(const Hypergraph& graph, std::size_t count) {
    std::vector<InstanceId> instances;
    std::ranges::transform(graph.edges, std::back_inserter(instances), &Hypergraph::Edge::instance);
    for (const Term insertion : named_conflicts_among(instances)) {
      count -= count > 0 && track(insertion) ? 1U : 0U;
    }
  }

  Grounding& grounding_;
  Store& store_;
  Forest& forest_;
  const Marker& marks_;
  boost::unordered_flat_set<Term> tracked_;
  boost::unordered_flat_set<DerivationId> consistent_;
};

}  // namespace

std::vector<Term> conflicts_among(Store& store, std::vector<Term>& updates) {
  std::ranges::sort(updates);
  updates.erase(std::unique(updates.begin(), updates.end()), updates.end());
  std::vector<Term> conflicts;
  std::ranges::copy_if(updates, std::back_inserter(conflicts), [&](Term update) {
    return store.kind(update) == Kind::Insert &&
           std::ranges::binary_search(updates, opposite_update(store, update));
  });
  return conflicts;
}

std::vector<std::optional<DerivationId>> shortest_derivations(Grounding& grounding,
                                                              std::span<const Term> candidates,
                                                              Forest& forest, const Marker& marks) {
  std::vector<CandidateId> ids;
  std::ranges::transform(candidates, std::back_inserter(ids),
                         [&](Term atom) { return grounding.id_of(atom); });
  return Refinement(grounding, forest, marks).run(ids);
}

void for_each_update_set(Grounding& grounding, std::span<const CandidateId> candidates,
                         const Tracker& tracks,
                         const std::function<void(const Derivation&)>& visit) {
  const Hypergraph graph(grounding, candidates);
  Forest forest;
  KnuthSearch knuth(grounding, graph, {.tracks = tracks, .every_set = true}, forest);
  while (const std::optional<DerivationId> id = knuth.next()) {
    visit(forest[*id]);
  }
}

}  // namespace udl::explanation
