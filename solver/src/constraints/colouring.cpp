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
using Adjacency = std::vector<std::vector<Vertex>>;
constexpr std::size_t uncoloured = SIZE_MAX;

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
  Colouring(const Context& context, const SolvedForm& form, std::span<const Term> classes)
      : context_(context),
        form_(form),
        classes_(classes),
        palette_(context.universe().constants()),
        graph_(classes.size()),
        is_placed_(classes.size()),
        colours_(classes.begin(), classes.end()) {
    for (Vertex vertex = 0; vertex < classes.size(); ++vertex) {
      for (const Term neighbour : form.neighbours(classes[vertex])) {
        const auto place = std::lower_bound(classes.begin(), classes.end(), neighbour);
        graph_[vertex].push_back(static_cast<Vertex>(place - classes.begin()));
      }
    }
  }

  std::optional<std::vector<Term>> run() {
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
  [[nodiscard]] bool excludes(Vertex vertex, Term constant) const {
    return form_.value({classes_[vertex], constant, false}).has_value();
  }

  std::vector<Vertex> set_aside_easy_vertices() {
    std::vector<std::size_t> degrees(graph_.size());
    std::vector<Vertex> easy;
    const auto consider = [&](Vertex vertex) {
      if (!is_placed_[vertex] && degrees[vertex] < palette_.size()) {
        is_placed_[vertex] = true;
        easy.push_back(vertex);
      }
    };
    for (Vertex vertex = 0; vertex < graph_.size(); ++vertex) {
      degrees[vertex] = graph_[vertex].size() + form_.excluded(classes_[vertex]).size();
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
    Adjacency graph(part.size());
    std::vector<std::vector<std::uint32_t>> blocked(part.size());
    for (std::size_t i = 0; i < part.size(); ++i) {
      if (form_.excluded(classes_[part[i]]).size() >= palette_.size()) {
        return false;
      }
      for (const Vertex neighbour : graph_[part[i]]) {
        const auto place = std::lower_bound(part.begin(), part.end(), neighbour);
        if (place != part.end() && *place == neighbour) {
          graph[i].push_back(static_cast<Vertex>(place - part.begin()));
        }
      }
      std::sort(graph[i].begin(), graph[i].end());
      for (const Symbol colour : palette_) {
        blocked[i].push_back(excludes(part[i], as_constant(colour)) ? 1 : 0);
      }
    }
    const auto found = ColourSearch(context_, std::move(graph), std::move(blocked)).run();
    for (std::size_t i = 0; found && i < part.size(); ++i) {
      colours_[part[i]] = as_constant(palette_[(*found)[i]]);
    }
    return found.has_value();
  }

  void colour_greedily(Vertex vertex) {
    std::vector<Term> taken;
    for (const Vertex neighbour : graph_[vertex]) {
      taken.push_back(colours_[neighbour]);
    }
    std::sort(taken.begin(), taken.end());
    // A search tends to exclude constants in their order, so start after as many as are excluded.
    for (std::size_t next = form_.excluded(classes_[vertex]).size();; ++next) {
      const Term colour = as_constant(palette_[next % palette_.size()]);
      if (!excludes(vertex, colour) && !std::binary_search(taken.begin(), taken.end(), colour)) {
        colours_[vertex] = colour;
        return;
      }
    }
  }

  const Context& context_;
  const SolvedForm& form_;
  std::span<const Term> classes_;
  std::span<const Symbol> palette_;
  Adjacency graph_;
  std::vector<bool> is_placed_;
  /// A vertex without a colour yet holds its variable.
  std::vector<Term> colours_;
};

}  // namespace

std::optional<std::vector<Term>> colour(const Context& context, const SolvedForm& form,
                                        std::span<const Term> classes) {
  return Colouring(context, form, classes).run();
}

}  // namespace udl::constraints
