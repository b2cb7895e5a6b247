#include "solver/src/engine/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

std::string atom_text(const Store& store, const Plan& plan, const datalog::Atom& atom) {
  const std::string& label = plan.relations[index_of(atom.relation)].label;
  return atom.arguments.empty() ? label
                                : fmt::format("{}({})", label, to_string(store, atom.arguments));
}

}  // namespace

RelationId Plan::add_relation(std::string label, datalog::Relation relation) {
  if (const std::size_t uses = ++label_uses[label]; uses > 1) {
    label += fmt::format("'{}", uses);
  }
  relations.push_back({std::move(label)});
  core.relations.push_back(std::move(relation));
  return RelationId{static_cast<std::uint32_t>(relations.size() - 1)};
}

RelationId Plan::add_helper(RelationId of, std::string_view prefix, std::string_view role,
                            std::size_t arity) {
  return add_relation(
      fmt::format("{}_{}", prefix, relations[index_of(of)].label),
      {.name = fmt::format("{} {}", role, core.relations[index_of(of)].name), .arity = arity});
}

void Plan::add_clause(datalog::Clause clause, ClauseInfo info) {
  core.clauses.push_back(std::move(clause));
  clauses.push_back(info);
}

const Version* Plan::version_of(RelationId relation) const {
  const std::optional<Version>& version = relations[index_of(relation)].version;
  return version ? &*version : nullptr;
}

bool Plan::carries_updates(RelationId relation) const {
  const Version* const version = version_of(relation);
  return version != nullptr && version->carried.any();
}

std::string to_string(const Store& store, const Plan& plan) {
  std::string lines;
  for (std::size_t index = 0; index < plan.clauses.size(); ++index) {
    const datalog::Clause& clause = plan.core.clauses[index];
    const std::string_view remark =
        std::ranges::binary_search(plan.lookups, index) ? "  % lookup" : "";
    std::vector<std::string> body;
    for (const datalog::Atom& atom : clause.positive) {
      body.push_back(atom_text(store, plan, atom));
    }
    for (const datalog::Atom& atom : clause.negative) {
      body.push_back("not " + atom_text(store, plan, atom));
    }
    for (const auto& [left, right] : clause.different) {
      body.push_back(fmt::format("{} != {}", to_string(store, left), to_string(store, right)));
    }
    if (const auto& computation = clause.computation) {
      body.push_back(fmt::format("{} = union({})", to_string(store, computation->output),
                                 to_string(store, computation->inputs)));
    }
    lines += fmt::format("{}{}{}.{}\n", atom_text(store, plan, clause.head),
                         body.empty() ? "" : " :- ", fmt::join(body, ", "),
                         clause.delay > 0 ? fmt::format("  % delay {}", clause.delay) : remark);
  }
  return lines;
}

}  // namespace udl::engine
