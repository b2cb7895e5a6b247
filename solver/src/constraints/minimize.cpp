#include "solver/src/constraints/minimize.hpp"

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <iterator>
#include <utility>

#include "solver/src/constraints/cover.hpp"

namespace udl::constraints {
namespace {

class Widener {
 public:
  Widener(const Context& context, const Inside& inside) : context_(context), inside_(inside) {}

  Cube prime(Cube cube) {
    sort_literals(cube);
    Cube kept = needed_literals(cube);
    // Solving rewrites literals, and may bring in some that are not needed.
    const Cube canonical = [&] {
      const Trial trial(form_);
      form_.assume(kept);
      return form_.cube();
    }();
    return canonical == kept ? kept : needed_literals(canonical);
  }

 private:
  /// One literal, or all the exclusions of a variable, whose fates do not depend on each other.
  using Group = std::span<const Literal>;

  Cube needed_literals(const Cube& cube) {
    std::vector<Group> groups;
    for (auto first = cube.begin(); first != cube.end();) {
      const auto last = first->is_exclusion() ? end_of_exclusions(first, cube) : first + 1;
      groups.emplace_back(first, last);
      first = last;
    }
    kept_.clear();
    if (!groups.empty()) {
      decide(groups);
    }
    return kept_;
  }

  void assume_all(Group literals) {
    for (const Literal& literal : literals) {
      form_.assume(literal);
    }
  }

  /// The form holds the rest of the cube. Halving assumes each literal only log n times.
  void decide(std::span<const Group> groups) {
    if (groups.size() == 1) {
      std::copy_if(groups[0].begin(), groups[0].end(), std::back_inserter(kept_),
                   [&](const Literal& literal) { return !can_drop(literal); });
      return;
    }
    const auto later = groups.subspan(groups.size() / 2);
    const std::size_t kept_before = kept_.size();
    {
      const Trial trial(form_);
      assume_all({later.front().begin(), later.back().end()});
      decide(groups.first(groups.size() / 2));
    }
    const Trial trial(form_);
    assume_all(Group(kept_).subspan(kept_before));
    decide(later);
  }

  bool can_drop(const Literal& literal) {
    context_.tick();
    if (!literal.equal || is_variable(literal.right)) {
      const Trial trial(form_);
      return !form_.assume(literal.opposite()) || inside_(form_);
    }
    // Many cubes differ only in one value, and showing that it is not needed reads every cube.
    Cube rest = form_.cube();
    if (known_inside_.contains(rest)) {
      return true;
    }
    return inside_(form_) && known_inside_.insert(std::move(rest)).second;
  }

  const Context& context_;
  const Inside& inside_;
  SolvedForm form_;
  Cube kept_;
  boost::unordered_flat_set<Cube, CubeHash> known_inside_;
};

/// Longer cubes first, then by their texts, so that the result does not depend on ids.
bool is_dropped_sooner(const Store& store, const Cube& a, const Cube& b) {
  if (a.size() != b.size()) {
    return a.size() > b.size();
  }
  const auto [x, y] = std::mismatch(a.begin(), a.end(), b.begin());
  if (x == a.end()) {
    return false;
  }
  const bool differ_in_constant =
      x->left == y->left && x->equal == y->equal && is_constant(x->right) && is_constant(y->right);
  return differ_in_constant ? store.less(y->right, x->right) : *y < *x;
}

Cubes minimize_part(const Context& context, Cubes cubes) {
  if (cubes.size() == 1 && !context.universe().is_finite()) {
    return cubes;
  }
  Cubes sorted = cubes;
  std::sort(sorted.begin(), sorted.end());
  Cover cover(context, sorted);
  const Inside inside = [&](SolvedForm& form) { return cover.covers(form); };
  return irredundant(context, widen(context, std::move(cubes), inside));
}

}  // namespace

Cubes widen(const Context& context, Cubes cubes, const Inside& inside) {
  Widener widener(context, inside);
  boost::unordered_flat_set<Cube, CubeHash> seen;
  Cubes primes;
  std::size_t size = 0;
  for (Cube& cube : cubes) {
    Cube prime = widener.prime(std::move(cube));
    if (prime.empty()) {
      return {Cube{}};
    }
    if (cubes.size() == 1 || seen.insert(prime).second) {
      context.check_size(size += prime.size());
      primes.push_back(std::move(prime));
    }
  }
  return primes;
}

Cubes irredundant(const Context& context, Cubes cubes) {
  if (cubes.size() < 2) {
    return cubes;
  }
  // In order, neighbours in the index are alike, which lets it skip far.
  std::sort(cubes.begin(), cubes.end());
  Cover cover(context, cubes);
  SolvedForm form;
  const auto is_redundant = [&](std::size_t cube) {
    const Trial trial(form);
    cover.set_ignored(cube, true);
    const bool covered = !form.assume(cubes[cube]) || cover.covers(form);
    cover.set_ignored(cube, false);
    return covered;
  };

  std::vector<std::size_t> candidates;
  for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
    if (is_redundant(cube)) {
      candidates.push_back(cube);
    }
  }
  std::sort(candidates.begin(), candidates.end(), [&](std::size_t a, std::size_t b) {
    return is_dropped_sooner(context.store(), cubes[a], cubes[b]);
  });
  std::vector<bool> dropped(cubes.size());
  for (const std::size_t cube : candidates) {
    dropped[cube] = is_redundant(cube);
    cover.set_ignored(cube, dropped[cube]);
  }

  Cubes needed;
  for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
    if (!dropped[cube]) {
      needed.push_back(std::move(cubes[cube]));
    }
  }
  return needed;
}

Cubes minimize(const Context& context, Cubes cubes) {
  if (context.universe().is_finite()) {
    std::erase_if(cubes, [&](const Cube& cube) { return !is_solvable(context, cube); });
  }
  // Parts that share no variable cannot help to cover each other, unless one is always true.
  Cubes minimal;
  for (Cubes& part : independent_parts(std::move(cubes))) {
    for (Cube& cube : minimize_part(context, std::move(part))) {
      if (cube.empty()) {
        return {Cube{}};
      }
      minimal.push_back(std::move(cube));
    }
  }
  return minimal;
}

}  // namespace udl::constraints
