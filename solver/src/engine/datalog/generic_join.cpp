#include "solver/src/engine/datalog/generic_join.hpp"

#include <algorithm>
#include <functional>
#include <iterator>
#include <vector>

namespace udl::datalog {
namespace {

/// For each positive atom, its variables in ascending order, each once.
std::vector<Registers> variables_by_atom(const Rule& rule) {
  std::vector<Registers> atoms;
  for (const Literal& literal : rule.positive) {
    Registers& variables = atoms.emplace_back(literal.arguments);
    std::erase_if(variables, [&](Register argument) { return !rule.is_variable(argument); });
    std::ranges::sort(variables);
    variables.erase(std::unique(variables.begin(), variables.end()), variables.end());
  }
  return atoms;
}

}  // namespace

// Maximum cardinality search (Tarjan and Yannakakis, 1984): take next the atom with the most
// variables met so far. There is a join tree just if those always lie within one earlier atom.
bool is_cyclic(const Rule& rule) {
  if (rule.positive.size() < 3) {
    return false;
  }
  std::vector<Registers> atoms = variables_by_atom(rule);
  std::vector<bool> met(rule.terms.size());
  const auto is_met = [&](Register variable) -> bool { return met[variable]; };
  const auto count_met = [&](const Registers& atom) { return std::ranges::count_if(atom, is_met); };
  for (auto next = atoms.begin(); next != atoms.end(); ++next) {
    std::iter_swap(next, std::ranges::max_element(next, atoms.end(), {}, count_met));
    Registers joint;
    std::ranges::copy_if(*next, std::back_inserter(joint), is_met);
    const auto covers = [&](const Registers& atom) { return std::ranges::includes(atom, joint); };
    if (!joint.empty() && std::none_of(atoms.begin(), next, covers)) {
      return true;
    }
    for (const Register variable : *next) {
      met[variable] = true;
    }
  }
  return false;
}

Registers variable_order(const Rule& rule, std::span<const std::size_t> atoms, Register carried) {
  std::vector<Registers> variables = variables_by_atom(rule);
  std::vector<std::size_t> atoms_with(rule.terms.size());
  for (const Registers& atom : variables) {
    for (const Register variable : atom) {
      ++atoms_with[variable];
    }
  }
  const auto priority = [&](Register variable) {
    return variable == carried ? 0 : atoms_with[variable];
  };
  Registers order;
  std::vector<bool> met(rule.terms.size());
  for (const std::size_t atom : atoms) {
    std::ranges::stable_sort(variables[atom], std::greater(), priority);
    for (const Register variable : variables[atom]) {
      if (!met[variable] && atom != atoms.front() && atoms_with[variable] > 1) {
        order.push_back(variable);
      }
      met[variable] = true;
    }
  }
  return order;
}

}  // namespace udl::datalog
