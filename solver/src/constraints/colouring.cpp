// Vertices with more colours than neighbours are set aside and coloured last. Each connected part
// of the rest is searched, most constrained vertex first, never trying two colours that nothing
// tells apart.
#include "solver/src/constraints/colouring.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <numeric>
#include <tuple>
#include <utility>

namespace udl::constraints {
namespace {

using Vertex = std::size_t;
constexpr std::size_t uncoloured = SIZE_MAX;

std::size_t place_in(const auto& sorted, const auto& member) {
  return static_cast<std::size_t>(std::ranges::lower_bound(sorted, member) - sorted.begin());
}

/// Backtracking on one connected graph. `blocked[v][c]` counts the reasons why v cannot take c.
class ColourSearch {
 public:
  ColourSearch(const Context& context, Adjacency graph,
               std::vector<std::vector<std::uint32_t>> blocked)
      : context_(context),
        graph_(std::move(graph)),
        blocked_(std::move(blocked)),
        colours_(graph_.size(), uncoloured),
        uses_(blocked_.front().size()) {
    for (const auto& row : blocked_) {
      choices_.push_back(static_cast<std::size_t>(std::count(row.begin(), row.end(), 0)));
    }
    find_twins();
  }

  std::optional<std::vector<std::size_t>> run() {
    if (has_crowded_clique()) {
      return std::nullopt;
    }
    std::vector<Vertex> path{most_constrained()};
    while (!path.empty()) {
      context_.tick();
      if (!take_next_colour(path.back())) {
        path.pop_back();
      } else if (path.size() == graph_.size()) {
        return colours_;
      } else {
        path.push_back(most_constrained());
      }
    }
    return std::nullopt;
  }

 private:
  /// Twins are colours that the same vertices exclude. Each is used only once the one before is.
  void find_twins() {
    std::map<std::vector<Vertex>, std::size_t> latest;
    for (std::size_t colour = 0; colour < uses_.size(); ++colour) {
      std::vector<Vertex> excluding;
      for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
        if (blocked_[vertex][colour] != 0) {
          excluding.push_back(vertex);
        }
      }
      auto& last = latest.try_emplace(std::move(excluding), uncoloured).first->second;
      earlier_twin_.push_back(std::exchange(last, colour));
    }
  }

  /// Whether a clique, grown greedily from some vertex, has fewer colours than members.
  [[nodiscard]] bool has_crowded_clique() const {
    for (Vertex start = 0; start < graph_.size(); ++start) {
      context_.tick();
      std::vector<Vertex> candidates{start};
      std::vector<bool> usable(uses_.size());
      for (std::ptrdiff_t members = 1; !candidates.empty(); ++members) {
        const Vertex next = *std::min_element(candidates.begin(), candidates.end(),
                                              [&](Vertex a, Vertex b) { return before(a, b); });
        for (std::size_t colour = 0; colour < usable.size(); ++colour) {
          usable[colour] = usable[colour] || blocked_[next][colour] == 0;
        }
        if (std::count(usable.begin(), usable.end(), true) < members) {
          return true;
        }
        const auto& adjacent = graph_[next];
        if (members == 1) {
          candidates = adjacent;
        }
        std::erase_if(candidates, [&](Vertex vertex) {
          return !std::binary_search(adjacent.begin(), adjacent.end(), vertex);
        });
      }
    }
    return false;
  }

  [[nodiscard]] bool before(Vertex a, Vertex b) const {
    return std::tuple(choices_[a], graph_[b].size()) < std::tuple(choices_[b], graph_[a].size());
  }

  [[nodiscard]] Vertex most_constrained() const {
    Vertex best = uncoloured;
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
      if (colours_[vertex] == uncoloured && (best == uncoloured || before(vertex, best))) {
        best = vertex;
      }
    }
    return best;
  }

  bool take_next_colour(Vertex vertex) {
    std::size_t colour = 0;
    if (colours_[vertex] != uncoloured) {
      colour = colours_[vertex] + 1;
      erase(vertex);
    }
    for (; colour < uses_.size(); ++colour) {
      const std::size_t twin = earlier_twin_[colour];
      if (blocked_[vertex][colour] == 0 && (twin == uncoloured || uses_[twin] != 0)) {
        paint(vertex, colour);
        return true;
      }
    }
    return false;
  }

  void paint(Vertex vertex, std::size_t colour) {
    colours_[vertex] = colour;
    ++uses_[colour];
    for (const Vertex neighbour : graph_[vertex]) {
      if (blocked_[neighbour][colour]++ == 0) {
        --choices_[neighbour];
      }
    }
  }

  void erase(Vertex vertex) {
    const std::size_t colour = std::exchange(colours_[vertex], uncoloured);
    --uses_[colour];
    for (const Vertex neighbour : graph_[vertex]) {
      if (--blocked_[neighbour][colour] == 0) {
        ++choices_[neighbour];
      }
    }
  }

  const Context& context_;
  Adjacency graph_;
  std::vector<std::vector<std::uint32_t>> blocked_;
  std::vector<std::size_t> colours_;
  std::vector<std::size_t> uses_;
  std::vector<std::size_t> choices_;
  std::vector<std::size_t> earlier_twin_;
};

class Colouring {
 public:
  Colouring(const Context& context, Adjacency graph, std::vector<Colours> lists)
      : context_(context),
        graph_(std::move(graph)),
        lists_(std::move(lists)),
        is_placed_(graph_.size()),
        colours_(graph_.size(), uncoloured) {}

  std::optional<Colours> run() {
    if (std::ranges::any_of(lists_, [](const Colours& list) { return list.empty(); })) {
      return std::nullopt;
    }
    const std::vector<Vertex> easy = set_aside_easy_vertices();
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
      if (!is_placed_[vertex] && !search(take_part_around(vertex))) {
        return std::nullopt;
      }
    }
    std::for_each(easy.rbegin(), easy.rend(), [&](Vertex vertex) { colour_greedily(vertex); });
    return std::move(colours_);
  }

 private:
  std::vector<Vertex> set_aside_easy_vertices() {
    std::vector<std::size_t> degrees(graph_.size());
    std::vector<Vertex> easy;
    const auto consider = [&](Vertex vertex) {
      if (!is_placed_[vertex] && degrees[vertex] < lists_[vertex].size()) {
        is_placed_[vertex] = true;
        easy.push_back(vertex);
      }
    };
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
      degrees[vertex] = graph_[vertex].size();
      consider(vertex);
    }
    for (std::size_t done = 0; done != easy.size();) {
      for (const Vertex neighbour : graph_[easy[done++]]) {
        --degrees[neighbour];
        consider(neighbour);
      }
    }
    return easy;
  }

  std::vector<Vertex> take_part_around(Vertex start) {
    std::vector<Vertex> part{start};
    is_placed_[start] = true;
    for (std::size_t done = 0; done != part.size();) {
      for (const Vertex neighbour : graph_[part[done++]]) {
        if (!is_placed_[neighbour]) {
          is_placed_[neighbour] = true;
          part.push_back(neighbour);
        }
      }
    }
    std::sort(part.begin(), part.end());
    return part;
  }

  bool search(const std::vector<Vertex>& part) {
    Colours palette;
    for (const Vertex vertex : part) {
      palette.insert(palette.end(), lists_[vertex].begin(), lists_[vertex].end());
    }
    std::ranges::sort(palette);
    palette.erase(std::unique(palette.begin(), palette.end()), palette.end());
    Adjacency graph(part.size());
    std::vector blocked(part.size(), std::vector<std::uint32_t>(palette.size(), 1));
    for (std::size_t i = 0; i < part.size(); ++i) {
      for (const Vertex neighbour : graph_[part[i]]) {
        if (std::ranges::binary_search(part, neighbour)) {
          graph[i].push_back(place_in(part, neighbour));
        }
      }
      std::ranges::sort(graph[i]);
      for (const std::size_t colour : lists_[part[i]]) {
        blocked[i][place_in(palette, colour)] = 0;
      }
    }
    const auto found = ColourSearch(context_, std::move(graph), std::move(blocked)).run();
    for (std::size_t i = 0; found && i < part.size(); ++i) {
      colours_[part[i]] = palette[(*found)[i]];
    }
    return found.has_value();
  }

  void colour_greedily(Vertex vertex) {
    Colours taken;
    for (const Vertex neighbour : graph_[vertex]) {
      taken.push_back(colours_[neighbour]);
    }
    std::ranges::sort(taken);
    colours_[vertex] = *std::ranges::find_if_not(lists_[vertex], [&](std::size_t colour) {
      return std::ranges::binary_search(taken, colour);
    });
  }

  const Context& context_;
  Adjacency graph_;
  std::vector<Colours> lists_;
  std::vector<bool> is_placed_;
  Colours colours_;
};

}  // namespace

Adjacency disequalities(const SolvedForm& form, std::span<const Term> classes) {
  Adjacency graph(classes.size());
  for (Vertex vertex = 0; vertex < classes.size(); ++vertex) {
    for (const Term neighbour : form.neighbours(classes[vertex])) {
      graph[vertex].push_back(place_in(classes, neighbour));
    }
  }
  return graph;
}

std::optional<Colours> colour(const Context& context, Adjacency graph, std::vector<Colours> lists) {
  return Colouring(context, std::move(graph), std::move(lists)).run();
}

std::optional<std::vector<Term>> colour(const Context& context, const SolvedForm& form,
                                        std::span<const Term> classes) {
  const std::span<const Symbol> palette = context.universe().constants();
  Adjacency graph = disequalities(form, classes);
  std::vector<Colours> lists(classes.size());
  for (Vertex vertex = 0; vertex < classes.size(); ++vertex) {
    // A search tends to exclude constants in their order, so start after as many as are excluded.
    const std::size_t excluded = form.excluded(classes[vertex]).size();
    const std::size_t wanted = std::min(graph[vertex].size() + 1, palette.size() - excluded);
    for (std::size_t tried = 0; tried < palette.size() && lists[vertex].size() < wanted; ++tried) {
      const std::size_t next = (excluded + tried) % palette.size();
      if (!form.value({classes[vertex], as_constant(palette[next]), false}).has_value()) {
        lists[vertex].push_back(next);
      }
    }
  }
  const std::optional<Colours> colours = colour(context, std::move(graph), std::move(lists));
  if (!colours) {
    return std::nullopt;
  }
  std::vector<Term> constants;
  for (const std::size_t place : *colours) {
    constants.push_back(as_constant(palette[place]));
  }
  return constants;
}

}  // namespace udl::constraints
