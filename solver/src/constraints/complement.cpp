#include "solver/src/constraints/complement.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <tuple>
#include <utility>

#include "solver/src/constraints/cover.hpp"
#include "solver/src/constraints/minimize.hpp"
#include "solver/src/tuning.hpp"
#include "udl/kernel/error.hpp"

namespace udl::constraints {
namespace {

/// Splits the space into cases until each lies inside a cube or outside them all.
class Splitter {
 public:
  Splitter(const Context& context, const Cubes& cubes) : context_(context), cubes_(cubes) {}

  /// The cases outside, with their literals as the cubes wrote them, which generalise best.
  Cubes outside() && {
    Live all(cubes_.size());
    std::iota(all.begin(), all.end(), 0);
    split(std::move(all), 0);
    return std::move(cases_);
  }

 private:
  /// The cubes that may still hold in the present case.
  using Live = std::vector<std::uint32_t>;

  static constexpr std::size_t deepest_split = 2000;

  void split(Live live, std::size_t depth) {
    if (depth > deepest_split) {
      throw LimitReached(Limit::Nesting, "negating this takes more than 2,000 nested case splits");
    }
    const Trial trial(form_);
    if (!propagate(live) || !is_solvable(context_, form_)) {
      return;
    }
    if (live.empty()) {
      add_case();
    } else if (live.size() == 1) {
      break_each_literal(cubes_[live.front()]);
    } else if (const Literal pivot = most_frequent(live); pivot.left == pivot.right) {
      split_on_values(pivot.left, live, depth + 1);
    } else {
      for (const Literal& side : {pivot.opposite(), pivot}) {
        const Trial branch(form_);
        form_.assume(side);
        split(live, depth + 1);
      }
    }
  }

  /// Drops the cubes that fail, and breaks those with one literal left. False if one holds.
  bool propagate(Live& live) {
    for (bool changed = true; changed;) {
      changed = false;
      std::size_t kept = 0;
      for (const std::uint32_t cube : live) {
        context_.tick();
        if (!form_.residue(cubes_[cube], open_)) {
          continue;
        }
        if (open_.empty()) {
          return false;
        }
        if (open_.size() == 1) {
          changed = form_.assume(open_.front().opposite());
        } else {
          live[kept++] = cube;
        }
      }
      live.resize(kept);
    }
    return true;
  }

  void add_case() {
    const auto literals = form_.assumed();
    size_ += literals.size();
    context_.check_size(size_ / tuning::size_slack_of_cases);
    cases_.emplace_back(literals.begin(), literals.end());
  }

  /// De Morgan's law.
  void break_each_literal(const Cube& cube) {
    form_.residue(cube, open_);
    for (const Literal& literal : open_) {
      const Trial trial(form_);
      if (form_.assume(literal.opposite()) && is_solvable(context_, form_)) {
        add_case();
      }
    }
  }

  /// The comparison of variables that most cubes make, or `X = X` for the variable that most of
  /// them compare with constants.
  Literal most_frequent(const Live& live) {
    boost::unordered_flat_map<std::pair<Term, Term>, std::size_t> uses;
    for (const std::uint32_t cube : live) {
      form_.residue(cubes_[cube], open_);
      std::pair<Term, Term> previous{};
      for (const Literal& literal : open_) {
        const Literal now = between_classes(literal);
        const std::pair key(now.left, is_constant(now.right) ? now.left : now.right);
        if (std::exchange(previous, key) != key) {
          ++uses[key];
        }
      }
    }
    const auto rank = [](const auto& use) {
      return std::tuple(~use.second, use.first.first != use.first.second, use.first);
    };
    const auto best = std::min_element(
        uses.begin(), uses.end(), [&](const auto& a, const auto& b) { return rank(a) < rank(b); });
    return {best->first.first, best->first.second};
  }

  [[nodiscard]] Literal between_classes(const Literal& literal) const {
    return oriented(form_.find(literal.left), form_.find(literal.right), literal.equal);
  }

  /// One case for each constant that a cube compares the variable with, and one for all others.
  void split_on_values(Term variable, const Live& live, std::size_t depth) {
    std::vector<std::pair<Term, Live>> needing;
    boost::unordered_flat_map<Term, std::size_t> place_of;
    Live others;
    for (const std::uint32_t cube : live) {
      std::optional<std::size_t> needs;
      form_.residue(cubes_[cube], open_);
      for (const Literal& literal : open_) {
        if (const Literal now = between_classes(literal);
            now.left == variable && is_constant(now.right)) {
          const auto [entry, is_new] = place_of.try_emplace(now.right, needing.size());
          if (is_new) {
            needing.emplace_back(now.right, Live{});
          }
          needs = now.equal ? entry->second : needs;
        }
      }
      (needs ? needing[*needs].second : others).push_back(cube);
    }

    for (auto& [value, cubes] : needing) {
      const Trial trial(form_);
      form_.assume({variable, value, true});
      cubes.insert(cubes.end(), others.begin(), others.end());
      split(std::move(cubes), depth);
    }
    for (const auto& [value, cubes] : needing) {
      form_.assume({variable, value, false});
    }
    split(std::move(others), depth);
  }

  const Context& context_;
  const Cubes& cubes_;
  SolvedForm form_;
  Cube open_;
  Cubes cases_;
  std::size_t size_ = 0;
};

Cubes complement_of_part(const Context& context, Cubes cubes) {
  // In the open universe, no literal of a solved cube follows from the others.
  if (cubes.size() == 1 && !context.universe().is_finite()) {
    Cubes broken;
    for (const Literal& literal : cubes.front()) {
      broken.push_back({literal.opposite()});
    }
    return broken;
  }
  Cubes cases = Splitter(context, cubes).outside();
  std::sort(cubes.begin(), cubes.end());
  Cover cover(context, cubes);
  const Inside avoids_all = [&](SolvedForm& form) { return !cover.meets(form); };
  return irredundant(context, widen(context, std::move(cases), avoids_all));
}

/// The conjunction of disjunctions that share no variable. It is as minimal as they are.
Cubes multiply_out(const Context& context, std::vector<Cubes> factors) {
  std::size_t count = 1;
  std::size_t size = 0;
  for (const Cubes& factor : factors) {
    size = size * factor.size() + count * size_of(factor);
    count *= factor.size();
    context.check_size(size);
  }
  if (factors.size() == 1) {
    return std::move(factors.front());
  }
  Cubes product(count);
  for (std::size_t i = 0; i < count; ++i) {
    context.tick();
    std::size_t choices = i;
    for (const Cubes& factor : factors) {
      const Cube& chosen = factor[choices % factor.size()];
      product[i].insert(product[i].end(), chosen.begin(), chosen.end());
      choices /= factor.size();
    }
    sort_literals(product[i]);
  }
  return product;
}

}  // namespace

Cubes complement(const Context& context, Cubes cubes) {
  if (cubes.empty()) {
    return {Cube{}};
  }
  if (std::any_of(cubes.begin(), cubes.end(), [](const Cube& cube) { return cube.empty(); })) {
    return {};
  }
  std::vector<Cubes> factors;
  for (Cubes& part : independent_parts(std::move(cubes))) {
    factors.push_back(complement_of_part(context, std::move(part)));
    if (factors.back().empty()) {
      return {};
    }
  }
  return multiply_out(context, std::move(factors));
}

}  // namespace udl::constraints
