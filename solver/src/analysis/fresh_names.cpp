#include "solver/src/analysis/fresh_names.hpp"

#include <fmt/format.h>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {

FreshNames::FreshNames(Store& store, const Program& program, const Goal& goal) : store_(&store) {
  for (const auto& [predicate, shape] : predicates_of(store, program)) {
    taken_.insert(predicate);
  }
  for (const Term use : atoms_and_updates(store, goal.body)) {
    taken_.insert(store.predicate(use));
  }
  std::vector<Term> parts = parts_of(goal.body);
  parts.insert(parts.end(), goal.variables.begin(), goal.variables.end());
  for (const Rule& rule : program.rules) {
    const std::vector<Term> own = parts_of(rule);
    parts.insert(parts.end(), own.begin(), own.end());
  }
  for (const Term variable : subterms(store, parts, Kind::Variable)) {
    taken_.insert(symbol_of(variable));
  }
}

std::vector<Term> FreshNames::variables(std::size_t count) {
  std::vector<Term> made(count);
  for (Term& each : made) {
    each = variable();
  }
  return made;
}

Symbol FreshNames::next(std::string_view stem, std::size_t& made) {
  while (true) {
    const Symbol name = store_->intern(fmt::format("{}{}", stem, ++made));
    if (!taken_.contains(name)) {
      return name;
    }
  }
}

}  // namespace udl
