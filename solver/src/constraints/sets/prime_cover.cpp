// Minato and Morreale's irredundant sum of products, for variables with many values.
//
// The branches of the top level take turns. Each covers only what it still needs and some other
// branch does not allow, so every cube has a point that is its own, and needs its literal for this
// level. As in Espresso's expand, a cube then spreads to other branches that allow it, but never
// over the own points of an earlier cube. What is left at the end needs no literal for this level.
//
// Without sets, each value that a cube could spread to would be a literal to drop. So there it
// spreads regardless, and the cubes that this makes redundant are dropped afterwards.
#include "solver/src/constraints/sets/prime_cover.hpp"

#include <algorithm>
#include <span>
#include <unordered_map>
#include <utility>

#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

class CoverFinder {
 public:
  CoverFinder(const Context& context, Diagram& diagram, bool with_sets)
      : context_(context), diagram_(diagram), with_sets_(with_sets) {}

  struct Found {
    std::vector<Node> cubes{};
    /// Their disjunction.
    Node whole = Node::False;
  };

  /// The reference stays valid.
  const Found& cover(Node needed, Node allowed) {
    const auto [entry, is_new] = found_.try_emplace({needed, allowed});
    Found& found = entry->second;
    if (is_new && needed != Node::False) {
      found = allowed == Node::True ? Found{{Node::True}, Node::True} : split(needed, allowed);
      context_.check_size((cubes_kept_ += found.cubes.size()) / cubes_per_literal);
    }
    return found;
  }

 private:
  /// How many of the cubes that are remembered count as one literal towards the size limit.
  static constexpr std::size_t cubes_per_literal = 16;

  struct Case {
    Cells cells{};
    Node needed = Node::False;
    Node allowed = Node::False;
    Node covered = Node::False;
    /// Where the own points of its cubes lie, once it has had its turn.
    Node own = Node::False;
  };

  Found split(Node needed, Node allowed) {
    const Level level = std::min(diagram_.level(needed), diagram_.level(allowed));
    std::vector<Case> cases = cases_of(level, needed, allowed);
    std::vector<Node> parts(cases.size());
    std::ranges::transform(cases, parts.begin(), &Case::allowed);
    const Node always_allowed = diagram_.all(parts);

    Found found;
    for (std::size_t turn = 0; turn < cases.size(); ++turn) {
      take_turn(level, cases, turn, always_allowed, found.cubes);
      context_.check_size(found.cubes.size());
    }
    std::ranges::transform(cases, parts.begin(), &Case::needed);
    const Found& rest = cover(diagram_.any(parts), always_allowed);
    found.cubes.insert(found.cubes.end(), rest.cubes.begin(), rest.cubes.end());

    std::vector<Edge> edges;
    for (const Case& each : cases) {
      for (const Run run : each.cells) {
        edges.push_back({run.end, each.covered});
      }
    }
    std::ranges::sort(edges, {}, &Edge::end);
    found.whole = diagram_.either(diagram_.make(level, edges), rest.whole);
    return found;
  }

  /// Those that allow least come first, since their cubes spread furthest.
  std::vector<Case> cases_of(Level level, Node needed, Node allowed) {
    std::vector<Case> cases;
    boost::unordered_flat_map<std::pair<Node, Node>, std::size_t> places;
    for (const auto& [run, left, right] : diagram_.edge_pairs(level, needed, allowed)) {
      const auto [entry, is_new] = places.try_emplace({left, right}, cases.size());
      if (is_new) {
        cases.push_back({.needed = left, .allowed = right});
      }
      cases[entry->second].cells.push_back(run);
    }
    std::ranges::stable_sort(cases, {}, [this](const Case& each) { return density(each.allowed); });
    return cases;
  }

  /// The share of its paths that lead to True.
  double density(Node node) {
    if (diagram_.level(node) == terminal_level) {
      return node == Node::True ? 1 : 0;
    }
    if (const auto known = densities_.find(node); known != densities_.end()) {
      return known->second;
    }
    double sum = 0;
    for (const Edge edge : diagram_.edges(node)) {
      sum += density(edge.child);
    }
    return densities_[node] = sum / static_cast<double>(diagram_.edges(node).size());
  }

  void take_turn(Level level, std::vector<Case>& cases, std::size_t turn, Node always_allowed,
                 std::vector<Node>& cubes) {
    Case& current = cases[turn];
    const Node own = diagram_.without(current.needed, always_allowed);
    const Found& below = cover(own, current.allowed);
    add_covered(current, below.whole);
    std::vector<Node> spreading = below.cubes;
    if (with_sets_) {
      current.own = own;
    } else {
      // Only `!=` can say several values at once, and it takes in the unnamed ones.
      const Node unnamed =
          std::ranges::find_if(cases, Partition::is_infinite, &Case::cells)->allowed;
      const auto stuck = std::ranges::stable_partition(
          spreading, [&](Node cube) { return diagram_.implies(cube, unnamed); });
      for (const Node cube : stuck) {
        add_for_each_cell(level, current.cells, cube, cubes);
      }
      spreading.erase(stuck.begin(), stuck.end());
    }

    std::vector<std::vector<Run>> spread(spreading.size(), current.cells);
    const bool fills = !with_sets_ || cases.size() <= tuning::most_branches_to_fill;
    for (std::size_t other = 0; other < cases.size() && !spread.empty(); ++other) {
      if (other != turn && (fills || other > turn)) {
        const std::vector<Node> taken = spread_to(cases[other], spreading, fills, spread);
        add_covered(cases[other],
                    taken.size() == below.cubes.size() ? below.whole : diagram_.any(taken));
      }
    }
    for (std::size_t i = 0; i < spread.size(); ++i) {
      std::ranges::sort(spread[i]);
      Cells cells;
      for (const Run run : spread[i]) {
        append_run(cells, run);
      }
      cubes.push_back(diagram_.test(level, cells, spreading[i]));
    }
  }

  void add_for_each_cell(Level level, const Cells& cells, Node cube, std::vector<Node>& cubes) {
    for (const Run run : cells) {
      for (Cell cell = run.begin; cell < run.end; ++cell) {
        cubes.push_back(diagram_.test(level, {{cell, cell + 1}}, cube));
      }
    }
  }

  /// Adds the cells of a case to those of each cube that it takes, and gives these cubes.
  std::vector<Node> spread_to(const Case& other, const std::vector<Node>& cubes, bool fills,
                              std::vector<std::vector<Run>>& spread) {
    std::vector<Node> taken;
    for (std::size_t i = 0; i < cubes.size(); ++i) {
      context_.tick();
      if ((fills || diagram_.meets(cubes[i], other.needed)) &&
          diagram_.implies(cubes[i], other.allowed) && !diagram_.meets(cubes[i], other.own)) {
        taken.push_back(cubes[i]);
        spread[i].insert(spread[i].end(), other.cells.begin(), other.cells.end());
      }
    }
    return taken;
  }

  void add_covered(Case& each, Node covered) {
    each.covered = diagram_.either(each.covered, covered);
    each.needed = diagram_.without(each.needed, covered);
  }

  const Context& context_;
  Diagram& diagram_;
  bool with_sets_;
  std::unordered_map<std::pair<Node, Node>, Found, boost::hash<std::pair<Node, Node>>> found_;
  boost::unordered_flat_map<Node, double> densities_;
  std::size_t cubes_kept_ = 0;
};

/// The cube without each literal that what equalities mean makes needless.
Node widened(Encoding& encoding, Node cube, Node allowed) {
  Diagram& diagram = encoding.diagram();
  Node kept = Node::True;
  while (cube != Node::True) {
    const Level level = diagram.level(cube);
    const Branch branch = diagram.branches(cube).front();
    cube = branch.child;
    if (encoding.has_solution(diagram.without(diagram.both(kept, cube), allowed))) {
      kept = diagram.both(kept, diagram.test(level, branch.cells));
    }
  }
  return kept;
}

/// Drops each cube that the others make redundant. Halving keeps small what is left to cover.
class Sieve {
 public:
  explicit Sieve(Encoding& encoding) : encoding_(encoding), diagram_(encoding.diagram()) {}

  std::vector<Node> irredundant(std::span<const Node> cubes, Node needed) && {
    if (!cubes.empty()) {
      keep_needed(cubes, needed);
    }
    return std::move(kept_);
  }

 private:
  /// `uncovered` is what no other cube takes in. Gives the disjunction of those that it keeps.
  Node keep_needed(std::span<const Node> cubes, Node uncovered) {
    if (!encoding_.has_solution(uncovered)) {
      return Node::False;
    }
    if (cubes.size() == 1) {
      return kept_.emplace_back(cubes[0]);
    }
    const auto late = cubes.subspan(cubes.size() / 2);
    const Node early =
        keep_needed(cubes.first(cubes.size() / 2), diagram_.without(uncovered, whole(late)));
    return diagram_.either(early, keep_needed(late, diagram_.without(uncovered, early)));
  }

  Node whole(std::span<const Node> cubes) {
    if (cubes.size() == 1) {
      return cubes[0];
    }
    const std::pair key(cubes.data(), cubes.size());
    if (!wholes_.contains(key)) {
      const Node early = whole(cubes.first(cubes.size() / 2));
      wholes_.emplace(key, diagram_.either(early, whole(cubes.subspan(cubes.size() / 2))));
    }
    return wholes_.at(key);
  }

  Encoding& encoding_;
  Diagram& diagram_;
  boost::unordered_flat_map<std::pair<const Node*, std::size_t>, Node> wholes_;
  std::vector<Node> kept_;
};

}  // namespace

std::vector<Node> prime_cover(Encoding& encoding, Node needed, Node allowed, bool with_sets) {
  std::vector<Node> cubes =
      CoverFinder(encoding.context(), encoding.diagram(), with_sets).cover(needed, allowed).cubes;
  if (encoding.has_links()) {
    // Some paths have no solution, so more can be dropped.
    std::erase_if(cubes, [&](Node cube) {
      return !encoding.has_solution(encoding.diagram().both(cube, needed));
    });
    for (Node& cube : cubes) {
      cube = widened(encoding, cube, allowed);
    }
  } else if (with_sets) {
    return cubes;
  }
  return Sieve(encoding).irredundant(cubes, needed);
}

}  // namespace udl::constraints
