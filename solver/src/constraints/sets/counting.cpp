#include "solver/src/constraints/sets/counting.hpp"

#include <boost/multiprecision/cpp_int.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <compare>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "udl/kernel/syntax.hpp"

namespace udl::constraints {
namespace {

using Count = boost::multiprecision::number<boost::multiprecision::cpp_int_backend<>,
                                            boost::multiprecision::et_off>;

class Counter {
 public:
  Counter(Encoding& encoding, std::span<const Term> hidden)
      : encoding_(encoding),
        diagram_(encoding.diagram()),
        hidden_(hidden.begin(), hidden.end()),
        form_(encoding.context(), &encoding.partition()) {
    encoding.assume_domains(form_);
  }

  /// What is known of nodes while the form stays as it is.
  using Known = boost::unordered_flat_map<Node, Count>;

  /// Over the levels from `first` on, and the linked variables.
  Count from(Level first, Node node, Known& known) {
    if (!known.contains(node)) {
      Count count = at(node, known);
      known.emplace(node, std::move(count));
    }
    Count count = known.at(node);
    const Level end = std::min(diagram_.level(node), encoding_.levels());
    for (Level level = first; level < end && count != 0; ++level) {
      const Term subject = encoding_.subject(level);
      if (!encoding_.is_linked(level) && !hidden_.contains(subject)) {
        count *= size(subject, encoding_.domain(level));
      }
    }
    return count;
  }

 private:
  struct Class {
    Cells cells{};
    std::set<Term> neighbours{};

    friend auto operator<=>(const Class&, const Class&) = default;
  };
  /// The classes of linked variables, each by its least, with the disequalities between them.
  using Graph = std::map<Term, Class>;

  Count at(Node node, Known& known) {
    encoding_.context().tick();
    const Level level = diagram_.level(node);
    if (level == terminal_level) {
      return node == Node::True && form_.is_solvable() ? colourings(linked_classes()) : 0;
    }
    Count sum = 0;
    const std::size_t assumed = form_.size();
    for (const auto& [cells, child] : diagram_.branches(node)) {
      if (!encoding_.is_linked(level)) {
        if (const Count each = from(level + 1, child, known); each != 0) {
          sum +=
              each * size(encoding_.subject(level), intersection(encoding_.domain(level), cells));
        }
      } else if (encoding_.follow(form_, level, cells)) {
        Known known_here;
        sum += from(level + 1, child, known_here);
        form_.retract_to(assumed);
      }
    }
    return sum;
  }

  [[nodiscard]] Count size(Term variable, const Cells& cells) const {
    if (Partition::is_infinite(cells)) {
      throw InputError(fmt::format(
          "there are infinitely many solutions; give {0} a domain, as in --given '{0} in 0..9'",
          to_string(encoding_.store(), variable)));
    }
    Count count = encoding_.partition().non_integers(cells).size();
    for (const auto [low, high] : encoding_.partition().integers(cells)) {
      count += Count(high) - low + 1;
    }
    return count;
  }

  [[nodiscard]] Graph linked_classes() const {
    Graph graph;
    const SolvedForm& comparisons = form_.comparisons();
    for (Level level = 0; level < encoding_.levels(); ++level) {
      const Term variable = numbered(level);
      if (encoding_.is_linked(level) && is_variable(encoding_.subject(level)) &&
          comparisons.find(variable) == variable) {
        const std::vector<Term> neighbours = comparisons.neighbours(variable);
        graph[variable] = {form_.cells(variable), {neighbours.begin(), neighbours.end()}};
      }
    }
    return graph;
  }

  /// By deletion and contraction: those without one disequality, less those that break it.
  Count colourings(Graph graph) {
    if (graph.empty()) {
      return 1;
    }
    if (const auto known = colourings_.find(graph); known != colourings_.end()) {
      return known->second;
    }
    encoding_.context().tick();
    encoding_.context().check_size(classes_kept_ += graph.size());
    const Graph whole = graph;
    const auto fewest = std::ranges::min_element(
        graph, {}, [](const auto& entry) { return entry.second.neighbours.size(); });
    const Term least = fewest->first;
    Class taken = std::move(graph.extract(fewest).mapped());
    for (const Term neighbour : taken.neighbours) {
      graph.at(neighbour).neighbours.erase(least);
    }
    Count count = size(encoding_.subject(static_cast<Level>(number_of(least))), taken.cells);
    count *= colourings(graph);
    while (!taken.neighbours.empty()) {
      const Term other = taken.neighbours.extract(taken.neighbours.begin()).value();
      count -= colourings_with_merged(graph, taken, other);
    }
    return colourings_[whole] = count;
  }

  Count colourings_with_merged(Graph graph, const Class& taken, Term other) {
    Class& merged = graph.at(other);
    merged.cells = intersection(merged.cells, taken.cells);
    for (const Term neighbour : taken.neighbours) {
      merged.neighbours.insert(neighbour);
      graph.at(neighbour).neighbours.insert(other);
    }
    return merged.cells.empty() ? 0 : colourings(std::move(graph));
  }

  Encoding& encoding_;
  Diagram& diagram_;
  std::set<Term> hidden_;
  SetForm form_;
  std::map<Graph, Count> colourings_;
  std::size_t classes_kept_ = 0;
};

}  // namespace

std::string count_of(Encoding& encoding, Node node, std::span<const Term> hidden) {
  Counter::Known known;
  return Counter(encoding, hidden).from(0, node, known).str();
}

}  // namespace udl::constraints
