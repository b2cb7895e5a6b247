// A predicate's table has its name. Where SQLite forbids that, because the name starts with
// `sqlite_` or differs from another only in case, it is `_1_NAME`, `_2_NAME` and so on.
#include "solver/src/storage/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::storage {
namespace {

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

std::string plain_definition(const Table& table) {
  return fmt::format("CREATE TABLE {} ({}, PRIMARY KEY ({})) WITHOUT ROWID", quote_name(table.name),
                     for_each_column(table.columns, "{0} TEXT NOT NULL"),
                     for_each_column(table.columns, "{0}"));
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

std::size_t Table::arity() const {
  return columns.size() == 1 && columns.front() == nullary_column ? 0 : columns.size();
}

std::string for_each_column(std::span<const std::string> columns, std::string_view pattern,
                            std::string_view between) {
  std::string sql;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    sql += index == 0 ? "" : between;
    sql += fmt::format(fmt::runtime(pattern), quote_name(columns[index]), index + 1);
  }
  return sql;
}

Catalog::Catalog(Transaction& transaction) : transaction_(transaction) {
  Statement schema(transaction, "SELECT type, name, tbl_name, sql FROM main.sqlite_master");
  while (schema.step()) {
    const std::string name(schema.text(1));
    if (schema.text(0) == "table" || schema.text(0) == "view") {
      add(name, std::string(schema.text(3)));
    } else {
      taken_names_.insert(lower_case(name));
      indexed_or_triggered_.insert(lower_case(schema.text(2)));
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
  transaction_.work_on(version_table);
  Statement query(transaction_, "SELECT max(format_version) FROM main._udatalog");
  const std::string_view text = query.step() ? query.text(0) : "";
  unsigned long long version = 0;
  if (std::from_chars(text.begin(), text.end(), version).ptr != text.end() || version == 0) {
    throw transaction_.error(fmt::format("table {} holds no format version", version_table));
  }
  if (version > format_version) {
    throw transaction_.error(
        fmt::format("it has format version {}, but this udatalog reads only up to version {}; "
                    "use a newer udatalog",
                    version, format_version));
  }
}

void Catalog::stamp() {
  if (!definitions_.contains(version_table)) {
    const std::string definition = "CREATE TABLE _udatalog (format_version INTEGER NOT NULL)";
    transaction_.work_on(version_table);
    transaction_.execute(definition);
    transaction_.execute(fmt::format("INSERT INTO main._udatalog VALUES ({})", format_version));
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

std::optional<Table> Catalog::find(std::string_view predicate) const {
  const auto name = table_name(predicate);
  if (!name) {
    return std::nullopt;
  }
  Table table{*name, {}};
  transaction_.work_on(table.name);
  const Statement query(transaction_, "SELECT * FROM " + table.sql_name());
  for (std::size_t column = 0; column < query.width(); ++column) {
    table.columns.push_back(query.name(column));
  }
  table.plain = definitions_.at(table.name) == plain_definition(table) &&
                !indexed_or_triggered_.contains(lower_case(table.name));
  return table;
}

std::optional<Table> Catalog::find(std::string_view predicate, std::size_t arity) const {
  auto table = find(predicate);
  if (table && table->arity() != arity) {
    throw transaction_.error(fmt::format(
        "{} has {}, but table {} has {}", predicate, counted(arity, "argument"), table->name,
        table->arity() == 0 ? "none"
                            : fmt::format("{}: {}", counted(table->arity(), "column"),
                                          for_each_column(table->columns, "{0}"))));
  }
  return table;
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

Table Catalog::create(std::string_view predicate, std::size_t arity,
                      std::vector<std::string> columns) {
  Table table{std::string(predicate), column_names(arity, std::move(columns)), true};
  bool allowed = is_name(predicate) && !is_reserved(predicate);
  for (int number = 1; !allowed || taken_names_.contains(lower_case(table.name)); ++number) {
    table.name = fmt::format("_{}_{}", number, predicate);
    allowed = true;
  }
  transaction_.work_on(table.name);
  transaction_.execute(plain_definition(table));
  add(table.name, plain_definition(table));
  return table;
}

}  // namespace udl::storage
