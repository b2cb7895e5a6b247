// Puts rule instances together into derivations with consistent updates, the shortest first
// (Knuth's generalisation of Dijkstra's algorithm, 1977).
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <queue>
#include <set>
#include <span>
#include <utility>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::explanation {

/// What a call, an instance or a way counts against Limits::max_rows, for its size in memory.
inline constexpr std::size_t rows_per_entry = 16;

/// A ground instance of a rule, whose tests and extensional atoms hold.
struct Instance {
  const Rule* rule = nullptr;
  Substitution values{};
  Term head{};
  /// Its intensional atoms, in the order of the body.
  std::vector<Term> premises{};
  std::vector<Term> updates{};
  /// Whether it only reads a ground fact of an intensional predicate, which takes no step.
  bool is_fact = false;
};

/// A derivation: an instance, and for each premise an earlier way of the same forest.
struct Way {
  const Instance* instance = nullptr;
  std::vector<std::size_t> premises{};
  /// Those of its updates that are kept track of, in the order of their ids.
  std::vector<Term> updates{};
  bool marked = false;
  /// Its rule instances, each counted as often as it is used.
  std::uint64_t size = 0;
};
using Forest = std::vector<Way>;

/// Picks out instances. A way is marked if it has one.
using Marker = std::function<bool(const Instance&)>;

class Ways {
 public:
  struct Policy {
    /// Drops the updates that a way to `head` need not keep track of.
    std::function<void(Term head, std::vector<Term>& updates)> forget{};
    Marker marks{};
    /// Whether each update set is wanted, even if a shorter way has a subset of it.
    bool every_set = false;
  };

  /// The ways are appended to `forest`.
  Ways(Store& store, std::span<const Instance* const> instances, Policy policy, Forest& forest,
       const Limits& limits);

  /// The shortest way not yet given, if one is left.
  std::optional<std::size_t> next();

 private:
  void extend(std::size_t way);
  void combine(const Instance& instance, std::size_t place, std::vector<std::size_t>& chosen);
  void propose(const Instance& instance, const std::vector<std::size_t>& premises);
  [[nodiscard]] bool is_outdone(const Way& way) const;

  using Ranked = std::pair<std::uint64_t, std::size_t>;

  Store& store_;
  Policy policy_;
  Forest& forest_;
  const Limits& limits_;
  /// For each atom, the instances that it is a premise of, and its place in them.
  boost::unordered_flat_map<Term, std::vector<std::pair<const Instance*, std::size_t>>> uses_;
  boost::unordered_flat_map<Term, std::vector<std::size_t>> given_;
  std::set<std::pair<Term, std::vector<Term>>> proposed_;
  std::priority_queue<Ranked, std::vector<Ranked>, std::greater<>> waiting_;
  std::size_t rows_ = 0;
};

}  // namespace udl::explanation
