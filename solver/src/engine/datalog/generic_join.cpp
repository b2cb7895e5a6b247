#include "solver/src/engine/datalog/generic_join.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>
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

// An atom with a bound variable gives a set that is cut down by it, so the more such atoms a
// variable has, the fewer values it is likely to take.
Registers variable_order(const Rule& rule, std::span<const std::size_t> atoms, Register carried) {
  const std::vector<Registers> variables = variables_by_atom(rule);
  std::vector<std::vector<std::size_t>> atoms_with(rule.terms.size());
  for (const std::size_t atom : atoms) {
    for (const Register variable : variables[atom]) {
      atoms_with[variable].push_back(atom);
    }
  }
  std::vector<bool> is_bound(rule.terms.size());
  std::vector<bool> is_narrowed(variables.size());
  const auto priority = [&](Register variable) {
    const auto narrowed = std::ranges::count_if(
        atoms_with[variable], [&](std::size_t atom) -> bool { return is_narrowed[atom]; });
    return std::tuple(narrowed, variable != carried, atoms_with[variable].size());
  };
  Registers order;
  for (const std::size_t atom : atoms) {
    Registers left = variables[atom];
    std::erase_if(left, [&](Register one) { return is_bound[one] || atoms_with[one].size() == 1; });
    while (!left.empty()) {
      const Register next = std::ranges::max(left, {}, priority);
      std::erase(left, next);
      is_bound[next] = true;
      for (const std::size_t other : atoms_with[next]) {
        is_narrowed[other] = true;
      }
      if (atom != atoms.front()) {
        order.push_back(next);
      }
    }
  }
  return order;
}

}  // namespace udl::datalog
