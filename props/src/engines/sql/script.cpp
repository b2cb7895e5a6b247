// Writes the tables, and puts all statements in order.
#include "props/src/engines/sql/script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "props/src/engines/sql/demand.hpp"
#include "props/src/engines/sql/expected.hpp"
#include "props/src/engines/sql/goals.hpp"
#include "props/src/engines/sql/recursion.hpp"

namespace udl::engines {
namespace {

std::string create_table(const Store& store, Catalog& catalog, Symbol predicate, const Rows& rows) {
  constexpr std::size_t rows_per_statement = 500;
  const RowSource& table = catalog.source(predicate);
  const Texts names = columns(table.arity);
  // PostgreSQL would refuse long keys.
  std::string text = fmt::format(
      "CREATE TABLE {} ({} TEXT NOT NULL{});\n", table.name, fmt::join(names, " TEXT NOT NULL, "),
      catalog.dialect() == Dialect::Sqlite ? ", PRIMARY KEY (" + comma_list(names) + ")" : "");
  const Rows ordered = sorted(store, rows);
  for (std::size_t row = 0; row < ordered.size(); ++row) {
    if (row % rows_per_statement == 0) {
      text += fmt::format("INSERT INTO {} VALUES\n", table.name);
    }
    const bool last = (row + 1) % rows_per_statement == 0 || row + 1 == ordered.size();
    text += fmt::format("  ({}){}\n", catalog.row(ordered[row]), last ? ';' : ',');
  }
  return text;
}

std::string facts_part(const Request& request, Catalog& catalog) {
  std::string text;
  for (const Symbol predicate : catalog.stored()) {
    request.limits.check_time("the export");
    const auto rows = request.program.facts.find(predicate);
    text += "\n" + create_table(request.store, catalog, predicate,
                                rows == request.program.facts.end() ? Rows() : rows->second);
  }
  return text;
}

/// For the stored tables. It must come after all queries are written.
std::string indexes_part(Catalog& catalog, bool keyed) {
  std::string text;
  for (const Symbol predicate : catalog.stored()) {
    const std::string& name = catalog.source(predicate).name;
    text += catalog.indexes_on(name, keyed && catalog.dialect() == Dialect::Sqlite);
    text += catalog.dialect() == Dialect::Postgres ? fmt::format("ANALYZE {};\n", name) : "";
  }
  return "\n" + text;
}

/// A database evaluates a view anew at each mention, and has no index on it. So a goal reads no
/// view of a predicate, but fills tables of its own.
std::vector<View> stages_for(const Request& request, Catalog& catalog, const Schema& schema,
                             const Relation& goal) {
  auto components = restrict_to_demand(request.store, schema, goal, request.limits);
  const Relation restricted = components.back().relations[0];
  components.pop_back();
  catalog.add(components);
  auto stages = views_for(request.store, catalog, components, request.limits);
  stages.push_back(
      {catalog.claim(fmt::format("{}_marked", plain_name(request.store, goal.predicate))),
       query_for(request.store, catalog, restricted, request.limits)});
  return stages;
}

std::string domain_part(const Request& request, Catalog& catalog, const Schema& schema) {
  if (request.program.universe.is_finite()) {
    return create_table(request.store, catalog, schema.domain, Rows(1, schema.domain_constants));
  }
  const Component component{.relations = {open_domain(request.store, schema)}};
  return create_view(request.store,
                     views_for(request.store, catalog, {&component, 1}, request.limits)[0]);
}

/// Makes a script a test case, which shows all that is stored at its end.
void add_expectations(const Request& request, Catalog& catalog, Translation& translation) {
  translation.text += "\n";
  for (const Symbol predicate : catalog.stored()) {
    const RowSource& table = catalog.source(predicate);
    translation.text += fmt::format(
        "SELECT 'state', {}{} FROM {};\n", catalog.literal(request.store.text(predicate)),
        table.arity > 0 ? ", " + comma_list(columns(table.arity)) : "", table.name);
  }
  translation.expected = expected_output(request);
}

}  // namespace

Translation sql_script(const Request& request, Dialect dialect) {
  const Store& store = request.store;
  Schema schema = schema_of(request.store, request.program, request.limits);
  const bool compiled = compile_hard_recursion(request, schema);
  for (const auto& [predicate, rows] : request.program.facts) {
    schema.tables.emplace(predicate, rows.arity());
  }
  Catalog catalog(store, schema, dialect);
  std::string rules;
  for (const View& view : views_for(store, catalog, schema.components, request.limits)) {
    rules += "\n" + create_view(store, view);
  }
  std::vector<std::vector<View>> stages;
  for (const Relation& goal : schema.queries) {
    stages.push_back(stages_for(request, catalog, schema, goal));
  }
  // Such rules would silently miss answers if the tables came to hold other constants.
  const bool checks_universe =
      request.program.universe.is_finite() && (compiled || catalog.used_domain());
  std::string goals;
  for (std::size_t i = 0; i < stages.size(); ++i) {
    goals += "\n" + transaction_for(store, catalog, schema.queries[i], stages[i], checks_universe);
  }
  if (catalog.used_domain()) {
    rules.insert(0, "\n" + domain_part(request, catalog, schema));
  }

  Translation translation{
      .text = dialect == Dialect::Sqlite
                  ? "-- Exported by udl. Run: sqlite3 -bail DATABASE < FILE\n"
                  : "-- Exported by udl. Run: psql -qAt -v ON_ERROR_STOP=1 -f FILE\n"};
  if (catalog.used_domain() && request.parts.rules != request.parts.goals) {
    translation.warnings.push_back({.severity = Severity::Warning,
                                    .message = "the views depend on the constants of the goals and "
                                               "on the universe; export the parts `rules` and "
                                               "`goals` with the same ones"});
  }
  translation.text += catalog.renamings();
  translation.text += dialect == Dialect::Postgres ? "SET NAMES 'UTF8';\n" : "";
  translation.text += request.parts.facts ? facts_part(request, catalog) : "";
  if (request.parts.facts || request.parts.indexes) {
    translation.text += indexes_part(catalog, request.parts.facts);
  }
  translation.text += request.parts.rules ? rules : "";
  translation.text += request.parts.goals ? goals : "";
  if (request.expected != nullptr) {
    add_expectations(request, catalog, translation);
  }
  return translation;
}

}  // namespace udl::engines
