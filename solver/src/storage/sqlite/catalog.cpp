// A predicate's table has its name. Where SQLite forbids that, because the name starts with
// `sqlite_` or differs from another only in case, it is `_1_NAME`, `_2_NAME` and so on.
#include "solver/src/storage/sqlite/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <functional>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::sqlite {
namespace {

using storage::lower_case;

constexpr const char* version_table = "_udatalog";

bool is_capital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool is_reserved(std::string_view name) { return lower_case(name).starts_with("sqlite_"); }

/// NAME, for `_1_NAME`.
std::optional<std::string> unescaped(const std::string& table) {
  const std::size_t end = table.find_first_not_of("0123456789", 1);
  if (!table.starts_with('_') || end == 1 || end == std::string::npos || table[end] != '_') {
    return std::nullopt;
  }
  return table.substr(end + 1);
}

/// `EMP_MAN` is `emp_man`, and `OrderItem` is `orderItem`.
std::string decapitalised(const std::string& table) {
  const std::size_t head = std::ranges::any_of(table, is_lower) ? 1 : table.size();
  return lower_case(table.substr(0, head)) + table.substr(head);
}

std::string definition_of(const Table& table, bool plain) {
  const Columns all = table.all();
  const std::string names = table.each(all, "{0}");
  return plain ? fmt::format("CREATE TABLE {} ({}, PRIMARY KEY ({})) WITHOUT ROWID",
                             quote_name(table.name), table.each(all, "{0} TEXT NOT NULL"), names)
               : fmt::format("CREATE TABLE {} ({})", quote_name(table.name), names);
}

bool mentions(std::string_view sql, std::string_view word) {
  return lower_case(sql).find(word) != std::string::npos;
}

/// The name as it is written or, failing that, in any case.
template <class Items, class Name>
auto find_named(const Items& items, const std::string& wanted, Name name) {
  const auto exact = std::ranges::find(items, wanted, name);
  return exact != items.end() ? exact
                              : std::ranges::find(items, lower_case(wanted), [&](const auto& item) {
                                  return lower_case(std::invoke(name, item));
                                });
}

std::vector<std::string> column_names(std::size_t arity, std::vector<std::string> wanted) {
  if (arity == 0) {
    return {std::string(nullary_column)};
  }
  std::set<std::string> distinct;
  for (const std::string& name : wanted) {
    if (!name.empty() && name != nullary_column && name.find('\0') == std::string::npos) {
      distinct.insert(lower_case(name));
    }
  }
  if (wanted.size() != arity || distinct.size() != arity) {
    wanted.clear();
    for (std::size_t number = 1; number <= arity; ++number) {
      wanted.push_back(fmt::format("c{}", number));
    }
  }
  return wanted;
}

}  // namespace

Catalog::Catalog(Connection& connection) : connection_(connection) {
  // A virtual table keeps its data in shadow tables. Asking for them compiles every view.
  std::set<std::string, std::less<>> shadows;
  Statement virtuals(
      connection, "SELECT count(*) FROM main.sqlite_master WHERE type = 'table' AND rootpage = 0");
  if (virtuals.step() && virtuals.integer(0) > 0) {
    Statement list(connection, "SELECT name FROM pragma_table_list WHERE type = 'shadow'");
    while (list.step()) {
      shadows.emplace(list.text(0));
    }
  }
  Statement schema(connection, "SELECT type, name, tbl_name, sql FROM main.sqlite_master");
  while (schema.step()) {
    const std::string name(schema.text(1));
    taken_names_.insert(lower_case(name));
    if (schema.text(0) == "index") {
      if (schema.text(3).starts_with("CREATE UNIQUE")) {
        with_unique_index_.insert(lower_case(schema.text(2)));
      }
    } else if (schema.text(0) == "trigger") {
      triggers_[lower_case(schema.text(2))] += schema.text(3);
    } else if (!shadows.contains(name)) {
      add(name, std::string(schema.text(3)));
    }
  }
  check_version();
}

void Catalog::add(const std::string& table, std::string definition) {
  taken_names_.insert(lower_case(table));
  definitions_[table] = std::move(definition);
  if (table == version_table || table.empty() || is_reserved(table)) {
    return;
  }
  if (const auto predicate = unescaped(table)) {
    table_of_predicate_[*predicate] = table;
  } else if (is_capital(table.front())) {
    capitalised_[lower_case(table)] = table;
  } else {
    table_of_predicate_.try_emplace(table, table);
  }
}

void Catalog::check_version() {
  if (!definitions_.contains(version_table)) {
    return;
  }
  connection_.work_on(version_table);
  Statement query(connection_, "SELECT max(format_version) FROM main._udatalog");
  const std::string_view text = query.step() ? query.text(0) : "";
  unsigned long long version = 0;
  if (std::from_chars(text.begin(), text.end(), version).ptr != text.end() || version == 0) {
    throw connection_.error(fmt::format("table {} holds no format version", version_table));
  }
  if (version > format_version) {
    throw connection_.error(
        fmt::format("it has format version {}, but this udatalog reads only up to version {}; "
                    "use a newer udatalog",
                    version, format_version));
  }
}

void Catalog::stamp() {
  if (!definitions_.contains(version_table)) {
    const std::string definition = "CREATE TABLE _udatalog (format_version INTEGER NOT NULL)";
    connection_.work_on(version_table);
    connection_.execute(definition);
    connection_.execute(fmt::format("INSERT INTO main._udatalog VALUES ({})", format_version));
    add(version_table, definition);
  }
}

std::optional<std::string> Catalog::table_name(std::string_view predicate) const {
  if (const auto exact = table_of_predicate_.find(predicate); exact != table_of_predicate_.end()) {
    return exact->second;
  }
  const auto capitalised = capitalised_.find(lower_case(predicate));
  return capitalised == capitalised_.end() ? std::nullopt : std::optional(capitalised->second);
}

std::string Catalog::table_name(const TableBinding& binding) const {
  const auto found =
      find_named(definitions_, binding.table, &decltype(definitions_)::value_type::first);
  if (found == definitions_.end() || found->first == version_table || is_reserved(found->first)) {
    const auto near = table_near(binding.table);
    throw connection_.error(fmt::format("it has no table {}{}", quote_name(binding.table),
                                        near ? "; did you mean " + quote_name(*near) + "?" : ""),
                            binding.location);
  }
  return found->first;
}

Table Catalog::describe(const std::string& name) const {
  connection_.work_on(name);
  Table table = columns_of(connection_, name);
  table.triggered = triggers_.contains(lower_case(name));
  table.plain = definitions_.at(name) == definition_of(table, true) && !table.triggered &&
                !with_unique_index_.contains(lower_case(name));
  table.has_conflict_clause = has_conflict_clause(name);
  table.computed = is_view_or_virtual(name);
  if (!table.computed) {
    add_keys(connection_, table);
  }
  return table;
}

Table Catalog::describe(const TableBinding& binding) const {
  Table table = describe(table_name(binding));
  table.bound = true;
  if (binding.columns.empty()) {
    return table;
  }
  const Columns all = std::exchange(table.arguments, {});
  for (const std::string& name : binding.columns) {
    const auto found = find_named(table.columns, name, &Column::name);
    const auto column = static_cast<std::size_t>(found - table.columns.begin());
    if (found == table.columns.end()) {
      throw connection_.error(fmt::format("table {} has no column {}; it has {}", table.name,
                                          quote_name(name), table.each(all, "{0}")),
                              binding.location);
    }
    if (table.argument_in(column)) {
      throw InputError(fmt::format("column {} is named twice", quote_name(name)), binding.location);
    }
    table.arguments.push_back(column);
  }
  table.plain = table.plain && table.arguments == all;
  return table;
}

// SQLite stores these first words in just this form.
bool Catalog::is_view_or_virtual(const std::string& name) const {
  return !definitions_.at(name).starts_with("CREATE TABLE");
}

// No pragma tells. A mere mention of the word costs only a check that is not needed.
bool Catalog::has_conflict_clause(const std::string& name) const {
  const auto triggers = triggers_.find(lower_case(name));
  if (!is_view_or_virtual(name) || triggers == triggers_.end()) {
    return mentions(definitions_.at(name), "conflict");
  }
  return std::ranges::any_of(definitions_, [&](const auto& table) {
    return mentions(table.second, "conflict") && mentions(table.second, "replace") &&
           mentions(triggers->second, lower_case(table.first));
  });
}

bool Catalog::has_foreign_keys(const std::string& name) {
  if (const auto known = foreign_keys_.find(name); known != foreign_keys_.end()) {
    return known->second;
  }
  Statement keys(connection_,
                 "SELECT 1 FROM main.sqlite_master AS m, pragma_foreign_key_list(m.name, 'main') "
                 "AS k WHERE m.sql LIKE '%references%' AND m.type = 'table' "
                 "AND (m.name = ?1 OR k.\"table\" = ?1 COLLATE NOCASE)");
  keys.bind(0, name);
  return foreign_keys_[name] = keys.step();
}

std::optional<std::string> Catalog::table_near(std::string_view name) const {
  std::optional<std::string> nearest;
  std::size_t least = 3;
  for (const auto& [table, definition] : definitions_) {
    const std::size_t distance = created_.contains(table) ? least : edit_distance(name, table);
    if (distance < least && 2 * distance < std::max(name.size(), table.size())) {
      least = distance;
      nearest = table;
    }
  }
  return nearest;
}

std::set<std::string> Catalog::predicates() const {
  std::set<std::string> names;
  for (const auto& [predicate, table] : table_of_predicate_) {
    names.insert(predicate);
  }
  for (const auto& [lower, table] : capitalised_) {
    names.insert(decapitalised(table));
  }
  return names;
}

void Catalog::create(std::string_view predicate, std::size_t arity,
                     std::vector<std::string> columns, bool plain) {
  Table table{.name = std::string(predicate)};
  for (std::string& name : column_names(arity, std::move(columns))) {
    table.columns.push_back({.name = std::move(name)});
  }
  bool allowed = is_name(predicate) && !is_reserved(predicate);
  for (int number = 1; !allowed || taken_names_.contains(lower_case(table.name)); ++number) {
    table.name = fmt::format("_{}_{}", number, predicate);
    allowed = true;
  }
  connection_.work_on(table.name);
  connection_.execute(definition_of(table, plain));
  add(table.name, definition_of(table, plain));
  created_.insert(table.name);
}

}  // namespace udl::sqlite
