#include "solver/src/constraints/cube.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <numeric>
#include <utility>

namespace udl::constraints {

std::size_t CubeHash::operator()(const Cube& cube) const {
  std::size_t hash = cube.size();
  for (const Literal& literal : cube) {
    hash = mix(hash, static_cast<std::uint64_t>(literal.left) << 1U | (literal.equal ? 1U : 0U));
    hash = mix(hash, static_cast<std::uint64_t>(literal.right));
  }
  return hash;
}

void sort_literals(Cube& cube) {
  std::sort(cube.begin(), cube.end());
  cube.erase(std::unique(cube.begin(), cube.end()), cube.end());
}

void drop_repeats(Cubes& cubes) {
  if (cubes.size() < 2) {
    return;
  }
  std::vector<std::size_t> order(cubes.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return cubes[a] < cubes[b]; });
  order.erase(std::unique(order.begin(), order.end(),
                          [&](std::size_t a, std::size_t b) { return cubes[a] == cubes[b]; }),
              order.end());
  std::sort(order.begin(), order.end());
  for (std::size_t place = 0; place < order.size(); ++place) {
    cubes[place].swap(cubes[order[place]]);
  }
  cubes.resize(order.size());
}

std::size_t size_of(const Cubes& cubes) {
  std::size_t size = 0;
  for (const Cube& cube : cubes) {
    size += cube.size();
  }
  return size;
}

std::vector<Term> variables_of(std::span<const Cube> cubes) {
  std::vector<Term> variables;
  for (const Cube& cube : cubes) {
    for (const Literal& literal : cube) {
      if (variables.empty() || variables.back() != literal.left) {
        variables.push_back(literal.left);
      }
      if (is_variable(literal.right)) {
        variables.push_back(literal.right);
      }
    }
  }
  std::sort(variables.begin(), variables.end());
  variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  return variables;
}

std::vector<Cubes> independent_parts(Cubes cubes) {
  // Union-find over the cubes. The root of a part is its first cube.
  std::vector<std::size_t> parent(cubes.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t cube) {
    while (parent[cube] != cube) {
      cube = parent[cube] = parent[parent[cube]];
    }
    return cube;
  };
  boost::unordered_flat_map<Term, std::size_t> first_user;
  const auto link = [&](Term term, std::size_t cube) {
    if (is_variable(term)) {
      const std::size_t a = root(first_user.try_emplace(term, cube).first->second);
      const std::size_t b = root(cube);
      parent[std::max(a, b)] = std::min(a, b);
    }
  };
  for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
    for (const Literal& literal : cubes[cube]) {
      link(literal.left, cube);
      link(literal.right, cube);
    }
  }

  std::vector<Cubes> parts;
  std::vector<std::size_t> part_of(cubes.size());
  for (std::size_t cube = 0; cube < cubes.size(); ++cube) {
    if (root(cube) == cube) {
      part_of[cube] = parts.size();
      parts.emplace_back();
    }
    parts[part_of[root(cube)]].push_back(std::move(cubes[cube]));
  }
  return parts;
}

}  // namespace udl::constraints
