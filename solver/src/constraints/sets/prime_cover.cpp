// Minato and Morreale's irredundant sum of products, for variables with many values.
//
// The branches of the top level take turns. Each covers only what it still needs and some other
// branch does not allow, so every cube has a point that is its own, and needs its literal for this
// level. As in Espresso's expand, a cube then spreads to other branches that allow it, but never
// over the own points of an earlier cube. What is left at the end needs no literal for this level.
#include "solver/src/constraints/sets/prime_cover.hpp"

#include <algorithm>
#include <functional>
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

  /// Those that allow most come first, since their cubes are the largest.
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
    std::ranges::stable_sort(cases, std::greater(), [this](const Case& each) {
      return std::pair(!with_sets_ && Partition::is_infinite(each.cells), density(each.allowed));
    });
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
    current.own = diagram_.without(current.needed, always_allowed);
    const Found& below = cover(current.own, current.allowed);
    add_covered(current, below.whole);
    if (!with_sets_ && turn > 0) {
      for (const Run run : current.cells) {
        for (Cell cell = run.begin; cell < run.end; ++cell) {
          for (const Node cube : below.cubes) {
            cubes.push_back(diagram_.test(level, {{cell, cell + 1}}, cube));
          }
        }
      }
      return;
    }
    std::vector<std::vector<Run>> spread(below.cubes.size(), current.cells);
    const bool fills = !with_sets_ || cases.size() <= tuning::most_branches_to_fill;
    for (std::size_t other = 0; other < cases.size() && !spread.empty(); ++other) {
      if (other != turn && (fills || other > turn)) {
        spread_to(cases[other], below.cubes, fills, spread);
      }
    }
    for (std::size_t i = 0; i < spread.size(); ++i) {
      std::ranges::sort(spread[i]);
      Cells cells;
      for (const Run run : spread[i]) {
        append_run(cells, run);
      }
      cubes.push_back(diagram_.test(level, cells, below.cubes[i]));
    }
  }

  void spread_to(Case& other, const std::vector<Node>& cubes, bool fills,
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
    add_covered(other, diagram_.any(std::move(taken)));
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

/// Minimises a cover again, since some paths through linked levels have no solution.
std::vector<Node> minimised_over_links(Encoding& encoding, std::vector<Node> cubes, Node needed,
                                       Node allowed) {
  Diagram& diagram = encoding.diagram();
  std::erase_if(cubes,
                [&](Node cube) { return !encoding.has_solution(diagram.both(cube, needed)); });
  // What the cubes from each place on leave uncovered.
  std::vector<Node> uncovered(cubes.size() + 1, needed);
  for (std::size_t i = cubes.size(); i-- > 0;) {
    cubes[i] = widened(encoding, cubes[i], allowed);
    uncovered[i] = diagram.without(uncovered[i + 1], cubes[i]);
  }
  std::vector<Node> kept;
  Node covered = Node::False;
  for (std::size_t i = 0; i < cubes.size(); ++i) {
    if (encoding.has_solution(diagram.without(diagram.both(cubes[i], uncovered[i + 1]), covered))) {
      kept.push_back(cubes[i]);
      covered = diagram.either(covered, cubes[i]);
    }
  }
  return kept;
}

}  // namespace

std::vector<Node> prime_cover(Encoding& encoding, Node needed, Node allowed, bool with_sets) {
  std::vector<Node> cubes =
      CoverFinder(encoding.context(), encoding.diagram(), with_sets).cover(needed, allowed).cubes;
  return encoding.has_links() ? minimised_over_links(encoding, std::move(cubes), needed, allowed)
                              : cubes;
}

}  // namespace udl::constraints
