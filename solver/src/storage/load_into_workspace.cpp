#include <algorithm>
#include <utility>

#include "solver/src/transactions/workspace.hpp"
#include "udl/solver/database_file.hpp"
#include "udl/solver/files.hpp"

namespace udl {
namespace {

/// The facts of a file fill only a new table.
void pass_over_stored(const Store& store, DatabaseFile& database, Program& file) {
  const std::set<std::string> stored = database.predicates();
  for (auto& [predicate, rows] : file.facts) {
    if (stored.contains(std::string(store.text(predicate))) ||
        std::ranges::count(file.tables, predicate, &TableBinding::predicate) > 0) {
      rows = Rows(rows.arity());
    }
  }
}

}  // namespace

std::vector<Diagnostic> Workspace::load(Program addition, const LoadOptions& options) {
  Implementation& self = *implementation_;
  std::optional<std::string> replaced;
  Program typed{.sources = addition.sources};
  if (!options.is_file) {
    typed.facts = std::exchange(addition.facts, {});
  } else if (!addition.sources.empty()) {
    replaced = addition.sources.front()->name;
  }
  addition.goals.clear();
  // Loading needs the universe and the tables as they will be.
  Program loaded{.universe = self.program.universe, .tables = self.program.tables};
  merge(self.store, loaded, addition);
  DatabaseFile* const database = self.state->database();
  std::vector<Diagnostic> notes =
      database != nullptr ? database->load_facts(loaded, {}, options.limits, options.encoding)
                          : load_facts(self.store, loaded, {}, options.limits, 1, options.encoding);
  if (database != nullptr) {
    pass_over_stored(self.store, *database, loaded);
  }
  merge(self.store, loaded, typed);
  loaded.universe = addition.universe;
  loaded.tables = std::move(addition.tables);
  loaded.inputs.clear();
  self.add(std::move(loaded), replaced, options.limits);
  return notes;
}

}  // namespace udl
