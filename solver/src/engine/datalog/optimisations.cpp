#include "solver/src/engine/datalog/optimisations.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <vector>

namespace udl::datalog {

void Optimisations::record(Optimisation which, bool fired, Callback<std::string()> line) {
  result_.fired[index_of(which)] += fired ? 1 : 0;
  if (plan_.spell) {
    if (const auto [kept, is_new] = lines_.emplace(which, line()); is_new) {
      result_.shown[index_of(which)] += kept->second + '\n';
    }
  }
}

std::string Optimisations::name_of(std::size_t relation) const {
  const std::size_t planned = plan_.relations.size();
  return relation < planned ? plan_.relations[relation].name
                            : fmt::format("subquery#{}", relation - planned + 1);
}

std::string Optimisations::listed(const Rule& rule, Words arguments) const {
  std::vector<std::string> texts;
  for (const Register argument : arguments) {
    texts.push_back(argument == anything ? "_" : plan_.spell(rule.terms[argument]));
  }
  return texts.empty() ? "" : fmt::format("({})", fmt::join(texts, ", "));
}

std::string Optimisations::text_of(const Rule& rule, std::span<const std::size_t> order) const {
  const auto atom = [&](const Literal& literal) {
    return name_of(literal.relation) + listed(rule, literal.arguments);
  };
  const auto term = [&](Register argument) { return plan_.spell(rule.terms[argument]); };
  std::vector<std::string> body;
  body.reserve(rule.positive.size());
  for (std::size_t place = 0; place < rule.positive.size(); ++place) {
    body.push_back(atom(rule.positive[order.empty() ? place : order[place]]));
  }
  if (rule.call) {
    body.push_back(term(rule.call->output) + " = compute" + listed(rule, rule.call->inputs));
  }
  for (const Literal& literal : rule.negative) {
    body.push_back("not " + atom(literal));
  }
  for (const auto& [left, right] : rule.different) {
    body.push_back(term(left) + " != " + term(right));
  }
  return fmt::format("{}{}{}.", atom(rule.head), body.empty() ? "" : " :- ", fmt::join(body, ", "));
}

}  // namespace udl::datalog
