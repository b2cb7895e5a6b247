#include "solver/src/constraints/cover.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "solver/src/constraints/search.hpp"
#include "solver/src/tuning.hpp"

namespace udl::constraints {
namespace {

/// The entry of a comparison's column.
constexpr Term as_entry(std::optional<bool> equal) {
  return equal ? as_constant(Symbol{*equal ? 1U : 0U}) : numbered(0);
}

Term value_in(const Cube& cube, Term variable) {
  const auto found = std::lower_bound(cube.begin(), cube.end(), Literal{variable, Term{}, true});
  return found != cube.end() && found->left == variable && found->equal ? found->right : variable;
}

std::optional<bool> truth_in(const Cube& cube, Term left, Term right) {
  for (const bool equal : {true, false}) {
    if (std::binary_search(cube.begin(), cube.end(), Literal{left, right, equal})) {
      return equal;
    }
  }
  return std::nullopt;
}

/// The undecided literals of a cube that does not contradict the form, up to a handful.
std::size_t count_exits(const Cube& cube, const SolvedForm& form) {
  std::size_t count = 0;
  instantiate(
      cube, [&](Term variable) { return form.find(variable); },
      [&](const Literal&, const Literal& replaced) {
        return form.value(replaced).has_value() || ++count < tuning::most_exits_counted;
      });
  return count;
}

}  // namespace

std::vector<Cover::Column> Cover::frequent_columns(const Cubes& cubes) {
  if (cubes.size() < tuning::fewest_indexed_cubes) {
    return {};
  }
  const std::size_t stride = cubes.size() / tuning::cubes_sampled + 1;
  std::map<std::pair<Term, std::optional<Term>>, std::size_t> uses;
  for (std::size_t i = 0; i < cubes.size(); i += stride) {
    for (const Literal& literal :
         std::span(cubes[i]).first(std::min(cubes[i].size(), tuning::literals_sampled))) {
      const bool gives_value = literal.equal && is_constant(literal.right);
      ++uses[{literal.left, gives_value ? std::nullopt : std::optional(literal.right)}];
    }
  }
  std::vector<std::pair<std::size_t, Column>> ranked;
  for (const auto& [key, count] : uses) {
    if (!key.second || count * stride * tuning::fewest_indexed_cubes > cubes.size()) {
      ranked.emplace_back(key.second ? count : count * 2, Column{key.first, key.second});
    }
  }
  std::stable_sort(ranked.begin(), ranked.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  std::vector<Column> columns;
  for (std::size_t i = 0; i < std::min(ranked.size(), tuning::most_indexed_columns); ++i) {
    columns.push_back(ranked[i].second);
  }
  return columns;
}

Cover::Cover(const Context& context, const Cubes& cubes)
    : context_(context),
      cubes_(cubes),
      columns_(frequent_columns(cubes)),
      index_(columns_.size()),
      ignored_(cubes.size()),
      times_met_(cubes.size(), 1) {
  std::vector<Term> row;
  for (const Cube& cube : cubes) {
    row.clear();
    for (const auto& [left, right] : columns_) {
      row.push_back(right ? as_entry(truth_in(cube, left, *right)) : value_in(cube, left));
    }
    index_.add(row);
  }
}

PatternIndex::Matches Cover::compatible_with(const SolvedForm& form) const {
  std::vector<Term> query;
  query.reserve(columns_.size());
  for (const auto& [left, right] : columns_) {
    query.push_back(right ? as_entry(form.value({left, *right})) : form.find(left));
  }
  return index_.matching(query, Unknown::AnyConstant);
}

PatternIndex::Matches Cover::around(const Point& point) const {
  std::vector<Term> query;
  query.reserve(columns_.size());
  for (const auto& [left, right] : columns_) {
    query.push_back(right ? as_entry(point(left) == point(*right)) : point(left));
  }
  return index_.matching(query, Unknown::UnnamedConstant);
}

template <class Accept>
bool Cover::find(const PatternIndex::Matches& matches, const Accept& accept) {
  const auto find_between = [&](std::size_t first, std::size_t last) {
    for (auto row = matches.from(first); row && *row < last; row = matches.from(*row + 1)) {
      context_.tick();
      if (!ignored_[*row] && accept(*row)) {
        last_found_ = *row;
        return true;
      }
    }
    return false;
  };
  const std::size_t start = last_found_;
  return find_between(start, cubes_.size()) || (start > 0 && find_between(0, start));
}

bool Cover::meets(SolvedForm& form) {
  return find(compatible_with(form), [&](std::size_t row) {
    const Trial trial(form);
    return form.assume(cubes_[row]) && is_solvable(context_, form);
  });
}

const Cube* Cover::best_obstacle(const SolvedForm& form, const Point& point) {
  std::size_t choices = tuning::obstacles_compared_to_cover;
  std::optional<std::size_t> best;
  std::size_t best_exits = 0;
  find(around(point), [&](std::size_t row) {
    if (!point.satisfies(cubes_[row])) {
      return false;
    }
    const std::size_t exits = count_exits(cubes_[row], form);
    if (!best || exits <= 1 || exits * times_met_[*best] < best_exits * times_met_[row]) {
      best = row;
      best_exits = exits;
    }
    return exits <= 1 || --choices == 0;
  });
  if (!best) {
    return nullptr;
  }
  ++times_met_[*best];
  return &cubes_[*best];
}

bool Cover::covers(SolvedForm& form) {
  const Trial trial(form);
  return !escape(context_, form, [&](const Point& point) { return best_obstacle(form, point); });
}

Cubes Cover::under(const SolvedForm& form) const {
  Cubes remaining;
  Cube open;
  const auto matches = compatible_with(form);
  for (auto row = matches.from(0); row; row = matches.from(*row + 1)) {
    context_.tick();
    if (ignored_[*row] || !form.residue(cubes_[*row], open)) {
      continue;
    }
    for (Literal& literal : open) {
      literal = oriented(form.find(literal.left), form.find(literal.right), literal.equal);
    }
    if (auto cube = solved(open)) {
      remaining.push_back(std::move(*cube));
    }
  }
  return remaining;
}

}  // namespace udl::constraints
