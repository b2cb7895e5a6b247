// Every name and constant reaches a script through here, in quotes.
#include "props/src/engines/sql/catalog.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "props/src/engines/targets/notation.hpp"

namespace udl::engines {
namespace {

// SQLite ignores case even within quotes. PostgreSQL cuts names short, and looks in its own
// catalog first.
NameRules name_rules(Dialect dialect) {
  return dialect == Dialect::Sqlite
             ? NameRules{.reserved_prefixes = " sqlite_ ", .ignores_case = true}
             : NameRules{.reserved_prefixes = " pg_ ", .longest = 63};
}

bool is_control(char character) { return static_cast<unsigned char>(character) < ' '; }

std::string in_groups(Texts parts, const std::string& separator, std::string_view before,
                      std::string_view after) {
  constexpr std::size_t group_size = 100;
  while (parts.size() > group_size) {
    Texts groups;
    for (std::span<const std::string> rest = parts; !rest.empty();) {
      const auto group = rest.first(std::min(group_size, rest.size()));
      groups.push_back(fmt::format("{}{}{}", before, fmt::join(group, separator), after));
      rest = rest.subspan(group.size());
    }
    parts = std::move(groups);
  }
  return fmt::to_string(fmt::join(parts, separator));
}

}  // namespace

Catalog::Catalog(const Store& store, const Schema& schema, Dialect dialect)
    : store_(store), dialect_(dialect), domain_(schema.domain), names_(name_rules(dialect)) {
  for (const auto& [predicate, arity] : schema.tables) {
    stored_.push_back(predicate);
  }
  std::ranges::sort(stored_, {}, [&](Symbol predicate) { return store.text(predicate); });
  for (const Symbol predicate : stored_) {
    add(predicate, schema.tables.at(predicate));
  }
  for (const Layer& layer : schema.layers) {
    for (const Relation& relation : layer.relations) {
      add(relation.predicate, relation.arity);
    }
  }
  add(domain_, 1);
}

void Catalog::add(Symbol predicate, std::size_t arity) {
  const auto wish = plain_name(store_, predicate);
  const Table& table = tables_[predicate] = {claim(wish), arity};
  if (!is_made_up(store_, predicate) && table.name != fmt::format("\"{}\"", wish)) {
    renamings_ += fmt::format("-- {} is called {} here.\n", wish, table.name);
  }
}

std::string Catalog::claim(std::string_view wish) { return '"' + names_.claim(wish) + '"'; }

std::string Catalog::literal(std::string_view text) const {
  reject_null(text, "SQL");
  // Shells change line ends within a literal, and PostgreSQL has a setting for backslashes.
  const bool escapes = dialect_ == Dialect::Postgres && std::ranges::any_of(text, [](char letter) {
                         return is_control(letter) || letter == '\\';
                       });
  if (dialect_ == Dialect::Sqlite && std::ranges::any_of(text, is_control)) {
    const std::vector<unsigned char> bytes(text.begin(), text.end());
    return fmt::format("CAST(X'{:02x}' AS TEXT)", fmt::join(bytes, ""));
  }
  std::string result = escapes ? "U&'" : "'";
  for (const char character : text) {
    if (is_control(character)) {
      result += fmt::format("\\{:04x}", static_cast<int>(character));
    } else {
      result.append(character == '\'' || (escapes && character == '\\') ? 2 : 1, character);
    }
  }
  return result + "'";
}

std::string Catalog::row(std::span<const Symbol> constants) const {
  Texts cells;
  for (const Symbol constant : constants) {
    cells.push_back(literal(store_.text(constant)));
  }
  return cells.empty() ? literal(nullary_cell) : comma_list(cells);
}

std::string Catalog::use_domain() {
  used_domain_ = true;
  return table(domain_).name;
}

Texts columns(std::size_t arity, std::string_view prefix) {
  Texts names;
  for (std::size_t column = 1; column <= std::max<std::size_t>(arity, 1); ++column) {
    names.push_back(fmt::format("{}c{}", prefix, column));
  }
  return names;
}

std::string comma_list(const Texts& texts) { return fmt::to_string(fmt::join(texts, ", ")); }

std::string connected(Texts conditions, std::string_view connective) {
  if (conditions.empty()) {
    return connective == "AND" ? "1 = 1" : "1 = 0";
  }
  return in_groups(std::move(conditions), fmt::format(" {} ", connective), "(", ")");
}

std::string united(Texts queries, std::size_t width) {
  if (queries.empty()) {
    return fmt::format("SELECT {} WHERE 1 = 0", comma_list(Texts(width, "''")));
  }
  return in_groups(std::move(queries), "\n  UNION\n  ", "SELECT * FROM (", ") AS part");
}

}  // namespace udl::engines
