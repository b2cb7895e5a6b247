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
  add(schema.components);
  add(domain_, 1);
}

void Catalog::add(std::span<const Component> components) {
  for (const Component& component : components) {
    for (const Relation& relation : component.relations) {
      add(relation.predicate, relation.arity);
    }
  }
}

void Catalog::add(Symbol predicate, std::size_t arity) {
  const auto wish = plain_name(store_, predicate);
  const RowSource& table = sources_[predicate] = {claim(wish), arity};
  if (!is_made_up(store_, predicate) && table.name != fmt::format("\"{}\"", wish)) {
    renamings_ += fmt::format("-- {} is called {} here.\n", wish, table.name);
  }
}

std::string Catalog::claim(std::string_view wish) { return '"' + names_.claim(wish) + '"'; }

std::string Catalog::indexes_on(const std::string& name, bool keyed) {
  // Further columns narrow a search little, and each makes all of the indexes larger.
  constexpr std::size_t most_key_columns = 3;
  std::string text;
  for (const std::size_t first : lookups_[name]) {
    Texts key{fmt::format("c{}", first + 1)};
    for (const std::size_t other : lookups_[name]) {
      if (other != first && key.size() < most_key_columns) {
        key.push_back(fmt::format("c{}", other + 1));
      }
    }
    // PostgreSQL's B-tree refuses long texts, and its hash index is slow on repeated ones.
    if (!keyed || first > 0) {
      text += fmt::format("CREATE INDEX IF NOT EXISTS {} ON {} {}({});\n",
                          claim(fmt::format("{}_by_{}", name.substr(1, name.size() - 2), key[0])),
                          name, dialect_ == Dialect::Postgres ? "USING spgist " : "",
                          dialect_ == Dialect::Postgres ? key[0] : comma_list(key));
    }
  }
  return text;
}

// Control characters are spelled out, because shells change line ends within a literal.
std::string Catalog::literal(std::string_view text) const {
  reject_null(text, "SQL");
  // Only E'...' reads a backslash the same whatever standard_conforming_strings says.
  const bool escapes = dialect_ == Dialect::Postgres && std::ranges::any_of(text, [](char letter) {
                         return is_control(letter) || letter == '\\';
                       });
  Texts pieces{escapes ? "E'" : "'"};
  for (const char character : text) {
    if (!is_control(character)) {
      pieces.back().append(character == '\'' || (escapes && character == '\\') ? 2 : 1, character);
    } else if (escapes) {
      pieces.back() += fmt::format("\\u{:04x}", static_cast<int>(character));
    } else {
      pieces.back() += fmt::format("' || char({})", static_cast<int>(character));
      pieces.emplace_back("'");
    }
  }
  pieces.back() += '\'';
  return in_groups(std::move(pieces), " || ", "(", ")");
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
  return source(domain_).name;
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
