#include "solver/src/analysis/fresh_names.hpp"

#include <fmt/format.h>

#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"

namespace udl {

FreshNames::FreshNames(Store& store, const Program& program) : store_(&store) {
  std::set<Symbol> taken;
  for (const auto& [predicate, shape] : predicates_of(store, program)) {
    taken.insert(predicate);
  }
  std::vector<Term> parts;
  for (const Rule& rule : program.rules) {
    const std::vector<Term> own = parts_of(rule);
    parts.insert(parts.end(), own.begin(), own.end());
  }
  for (const Term variable : subterms(store, parts, Kind::Variable)) {
    taken.insert(symbol_of(variable));
  }
  of_program_ = std::make_shared<const std::set<Symbol>>(std::move(taken));
}

FreshNames::FreshNames(FreshNames names, const Goal& goal) : FreshNames(std::move(names)) {
  for (const Term use : atoms_and_updates(*store_, goal.body)) {
    of_goal_.insert(store_->predicate(use));
  }
  std::vector<Term> parts = parts_of(goal.body);
  parts.insert(parts.end(), goal.variables.begin(), goal.variables.end());
  for (const Term variable : subterms(*store_, parts, Kind::Variable)) {
    of_goal_.insert(symbol_of(variable));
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
    if (!of_program_->contains(name) && !of_goal_.contains(name)) {
      return name;
    }
  }
}

}  // namespace udl
