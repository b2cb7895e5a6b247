#include <fmt/format.h>
#include <fmt/ranges.h>

#include "props/src/reference/ground_model.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/reference.hpp"

namespace udl::props {

GroundAnswers instances(Store& store, std::span<const Answer> answers,
                        std::span<const Term> variables, const std::vector<Symbol>& over,
                        const Limits& limits) {
  GroundModel model(store, over, limits);
  GroundAnswers all;
  for (const Answer& answer : answers) {
    all.merge(model.solve({.updates = answer.updates, .test = answer.constraint}, variables));
  }
  return all;
}

std::vector<std::string> lines_of(Store& store, const GroundAnswers& answers,
                                  std::span<const Term> variables) {
  std::vector<std::string> lines;
  for (const SpelledAnswer& answer : spelled(store, answers)) {
    std::vector<std::string> items;
    for (std::size_t i = 0; i < variables.size(); ++i) {
      items.push_back(
          to_string(store, store.equal(variables[i], store.constant(answer.values[i]))));
    }
    items.insert(items.end(), answer.updates.begin(), answer.updates.end());
    lines.push_back(items.empty() ? "true" : fmt::format("{}", fmt::join(items, ", ")));
  }
  return lines;
}

}  // namespace udl::props
