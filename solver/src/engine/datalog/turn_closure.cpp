#include "solver/src/engine/datalog/turn_closure.hpp"

#include <algorithm>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// Whether it joins so many atoms and tests nothing, for a head of two different variables.
bool only_joins(const Rule& rule, std::size_t atoms) {
  const Registers& head = rule.head.arguments;
  return rule.positive.size() == atoms && rule.negative.empty() && rule.different.empty() &&
         !rule.call && rule.delay == 0 && head.size() == 2 && head[0] != head[1] &&
         rule.is_variable(head[0]) && rule.is_variable(head[1]);
}

/// The atom of `base` as an edge between two registers of `recursive`. None unless each of its
/// other columns is ignored, or has a constant that `recursive` has too.
std::optional<Registers> edge_between(const Registers& ends, const Rule& base,
                                      const Rule& recursive) {
  Registers arguments;
  for (const Register argument : base.positive[0].arguments) {
    if (argument == anything) {
      arguments.push_back(anything);
    } else if (base.head.count(argument) > 0) {
      arguments.push_back(ends[base.head.column_of(argument)]);
    } else if (const auto same = std::ranges::find(recursive.terms, base.terms[argument]);
               base.is_constant(argument) && same != recursive.terms.end()) {
      arguments.push_back(static_cast<Register>(same - recursive.terms.begin()));
    } else {
      return std::nullopt;
    }
  }
  return arguments;
}

/// Whether the sets start much larger if they hold this column of the head than the other.
bool has_clearly_larger_sets(const Rule& base, std::size_t column,
                             std::span<StoredRelation> relations) {
  const Literal& edge = base.positive[0];
  const auto set_size = [&](std::size_t key) {
    return relations[edge.relation].fan_out({edge.column_of(base.head.arguments[key])});
  };
  return set_size(1 - column) > tuning::gain_to_turn_closure * set_size(column);
}

}  // namespace

std::optional<Rule> turned_closure(const Rule& base, const Rule& recursive,
                                   std::span<StoredRelation> relations) {
  const std::size_t closure = recursive.head.relation;
  if (!only_joins(base, 1) || !only_joins(recursive, 2) || base.positive[0].relation == closure ||
      relations[closure].size() > 0) {
    return std::nullopt;
  }
  const std::size_t at = recursive.positive[0].relation == closure ? 0 : 1;
  const Literal& path = recursive.positive[at];
  const Literal& edge = recursive.positive[1 - at];
  if (path.relation != closure || edge.relation != base.positive[0].relation) {
    return std::nullopt;
  }
  const Register start = recursive.head.arguments[0];
  const Register end = recursive.head.arguments[1];
  const std::size_t stays = path.arguments[0] == start ? 0 : 1;
  const Register via = path.arguments[1 - stays];
  const Registers first_half{start, via};
  const Registers second_half{via, end};
  const Registers& path_half = stays == 0 ? first_half : second_half;
  const Registers& edge_half = stays == 0 ? second_half : first_half;
  const bool is_closure = recursive.is_variable(via) && recursive.head.count(via) == 0 &&
                          path.arguments == path_half &&
                          edge.arguments == edge_between(edge_half, base, recursive);
  if (!is_closure || !has_clearly_larger_sets(base, 1 - stays, relations)) {
    return std::nullopt;
  }
  Rule turned = recursive;
  turned.positive[at].arguments = edge_half;
  turned.positive[1 - at].arguments = edge_between(path_half, base, recursive).value();
  return turned;
}

}  // namespace udl::datalog
