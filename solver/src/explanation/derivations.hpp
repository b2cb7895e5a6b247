// Puts rule instances together into derivations with consistent updates, the shortest first
// (Knuth's generalisation of Dijkstra's algorithm, 1977).
#pragma once

#include <boost/container/small_vector.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "solver/src/explanation/grounding.hpp"

namespace udl::explanation {

/// An index into a Forest.
using DerivationId = std::uint32_t;

using DerivationIds = boost::container::small_vector<DerivationId, 2>;

/// An instance, and for each of its premises an earlier derivation of the same forest.
struct Derivation {
  InstanceId instance{};
  bool marked = false;
  /// Its instances of written rules, each counted as often as it is used.
  std::uint64_t size = 0;
  DerivationIds premises{};
  /// Those of its updates that are tracked, in the order of their ids.
  std::vector<Term> updates{};
};
using Forest = std::vector<Derivation>;

/// Picks out instances. A derivation is marked if it has one.
using Marker = std::function<bool(InstanceId)>;
/// Whether a derivation that ends in the instance keeps track of one of its updates.
using Tracker = std::function<bool(InstanceId, Term update)>;

/// For each candidate, its shortest consistent derivation, if it has one; with `marks`, the
/// shortest that is marked. They are added to `forest`.
std::vector<std::optional<DerivationId>> shortest_derivations(Grounding& grounding,
                                                              std::span<const Term> candidates,
                                                              Forest& forest,
                                                              const Marker& marks = {});

/// Visits a derivation of each candidate for each of its consistent sets of tracked updates, after
/// those of its premises.
void for_each_update_set(Grounding& grounding, std::span<const CandidateId> candidates,
                         const Tracker& tracks,
                         const std::function<void(const Derivation&)>& visit);

/// Sorts ground updates by id, drops repeats, and lists the insertions that are deleted too.
std::vector<Term> conflicts_among(Store& store, std::vector<Term>& updates);

}  // namespace udl::explanation
