// Numbers are converted here and bound as numbers, since SQLite's own conversions round.
#include "solver/src/storage/sqlite/cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::sqlite {
namespace {

template <class Number>
std::optional<Number> parse_whole(std::string_view text) {
  Number number{};
  const auto [end, fault] = std::from_chars(text.begin(), text.end(), number);
  return fault == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

/// As SQLite prints it, with 15 digits, unless it takes more to convert back.
std::string real_text(double real) {
  if (std::isinf(real)) {
    return real < 0 ? "-Inf" : "Inf";
  }
  using Double = std::numeric_limits<double>;
  std::string text;
  for (int digits = Double::digits10;
       digits <= Double::max_digits10 && parse_whole<double>(text) != real; ++digits) {
    text = fmt::format("{:.{}g}", real, digits);
  }
  if (text.find('.') == std::string::npos) {
    text.insert(std::min(text.find('e'), text.size()), ".0");
  }
  return text;
}

/// None for a BLOB.
std::optional<std::string> constant_text(Value value, std::string_view null_text) {
  if (auto* const text = std::get_if<std::string>(&value)) {
    return std::move(*text);
  }
  if (const auto* const integer = std::get_if<std::int64_t>(&value)) {
    return std::to_string(*integer);
  }
  if (const auto* const real = std::get_if<double>(&value)) {
    return real_text(*real);
  }
  return std::holds_alternative<Blob>(value) ? std::nullopt : std::optional<std::string>(null_text);
}

/// The number that reads as just this text.
std::optional<Value> plain_number(std::string_view text) {
  if (const auto integer = parse_whole<std::int64_t>(text)) {
    return std::to_string(*integer) == text ? std::optional<Value>(*integer) : std::nullopt;
  }
  const auto real = parse_whole<double>(text);
  return real && !std::isnan(*real) && real_text(*real) == text ? std::optional<Value>(*real)
                                                                : std::nullopt;
}

/// The text without spaces and a plus sign, if a numeric column would take it for a number.
std::optional<std::string_view> numeral_in(std::string_view text) {
  constexpr std::string_view spaces = " \t\n\v\f\r";
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  text = text.substr(0, text.find_last_not_of(spaces) + 1);
  const std::size_t first = text.starts_with('+') || text.starts_with('-') ? 1 : 0;
  double ignored = 0;
  if (first == text.size() || (!is_digit(text[first]) && text[first] != '.') ||
      std::from_chars(text.begin() + first, text.end(), ignored).ptr != text.end()) {
    return std::nullopt;
  }
  return text.substr(text.starts_with('+') ? 1 : 0);
}

std::string significant_digits(std::string_view numeral) {
  std::string digits(numeral.substr(0, numeral.find_first_of("eE")));
  std::erase_if(digits, [](char byte) { return !is_digit(byte); });
  digits.erase(digits.find_last_not_of('0') + 1);
  return digits.erase(0, digits.find_first_not_of('0'));
}

/// The nearest REAL, if it agrees with every digit that the numeral gives.
std::optional<double> real_holding(std::string_view numeral) {
  const auto real = parse_whole<double>(numeral);
  if (!real || *real == 0) {
    return real ? std::optional(0.0) : std::nullopt;  // A REAL column drops the sign of zero.
  }
  const std::string digits = significant_digits(numeral);
  const auto agrees = [&](const std::string& text) { return significant_digits(text) == digits; };
  if (parse_whole<std::int64_t>(numeral)) {
    return agrees(fmt::format("{:.0f}", *real)) ? real : std::nullopt;
  }
  constexpr std::size_t most_digits = 767;  // Of any double.
  const std::string rounded =
      fmt::format("{:.{}e}", *real, std::min(digits.size(), most_digits) - 1);
  return agrees(rounded) || agrees(fmt::format("{}", *real)) ? real : std::nullopt;
}

/// Whether a numeric column would store the numeral as a number that reads differently.
bool is_altered(std::string_view numeral, Affinity affinity) {
  const auto number = plain_number(numeral);
  const double* const real = number ? std::get_if<double>(&*number) : nullptr;
  if (affinity == Affinity::Real) {
    return real == nullptr || (*real == 0 && std::signbit(*real));
  }
  constexpr double integer_limit = 0x1p63;
  return !number ||
         (real != nullptr && std::trunc(*real) == *real && std::abs(*real) < integer_limit);
}

bool is_numeric(const Column& column) {
  return column.affinity != Affinity::None && column.affinity != Affinity::Text;
}

StorageClass class_of_new(const Column& column, std::string_view text, bool is_null) {
  // Where NULL is not allowed, its constant stands for itself, if that suits the column.
  if (is_null && (column.nullable || (is_numeric(column) && !numeral_in(text)))) {
    return StorageClass::Null;
  }
  // `Inf` is a word, except to a REAL column.
  const auto number = plain_number(text);
  return number && (numeral_in(text) || column.affinity == Affinity::Real)
             ? static_cast<StorageClass>(number->index())
             : StorageClass::Text;
}

InputError column_error(const Connection& connection, const Table& table, std::size_t argument,
                        std::string_view what) {
  return connection.error(
      fmt::format("table {}, column {}: {}", table.name, table.column_of(argument).name, what));
}

}  // namespace

Cells::Cells(Connection& connection, Store& store, std::string_view null_text)
    : connection_(connection), store_(store), null_text_(null_text) {
  if (storage::utf8_length(null_text) != null_text.size()) {
    throw connection.error("the constant for NULL is not UTF-8");
  }
  connection.define("udatalog_constant", [null_text](Value value) {
    return constant_text(std::move(value), null_text);
  });
}

void Cells::read_row(const Table& table, const Statement& query, TypedRows& typed,
                     const Universe& universe) const {
  const std::span<Symbol> row = typed.rows.extend(1);
  for (std::size_t argument = 0; argument < table.arity(); ++argument) {
    const auto refusal = [&](std::string_view what) {
      return column_error(connection_, table, argument, what);
    };
    if (query.is_broken_utf16(argument)) {
      throw refusal("a text is not UTF-16; #table can leave the column out");
    }
    Value value = query.value(argument);
    if (!table.plain) {
      typed.classes.push_back(static_cast<StorageClass>(value.index()));
    }
    const auto text = constant_text(std::move(value), null_text_);
    if (!text || storage::utf8_length(*text) != text->size()) {
      throw refusal(fmt::format("{}; #table can leave the column out",
                                text ? "a text is not UTF-8" : "a BLOB is no constant"));
    }
    row[argument] = store_.intern(*text);
    if (universe.is_finite() && !universe.contains(row[argument])) {
      throw refusal(outside_universe(store_, row[argument], universe));
    }
  }
}

TypedRows Cells::read(const Table& table, const Universe& universe) const {
  connection_.work_on(table.name);
  Statement query(
      connection_,
      fmt::format("SELECT {} FROM {}",
                  table.arity() == 0 ? "1" : table.each(table.arguments, "{0}"), table.sql_name()));
  TypedRows typed{.rows = Rows(table.arity())};
  const std::string work = "table " + table.name;
  while (query.step()) {
    read_row(table, query, typed, universe);
    connection_.limits().check_rows(typed.rows.size(), work);
  }
  return typed;
}

std::vector<Value> Cells::values_of(Symbol constant) const {
  const std::string_view text = store_.text(constant);
  std::vector<Value> values{std::string(text)};
  if (auto number = plain_number(text)) {
    values.push_back(std::move(*number));
  }
  if (is_null(constant)) {
    values.emplace_back();
  }
  return values;
}

std::vector<Value> Cells::values_in(const Column& column, Symbol constant) const {
  const std::string_view text = store_.text(constant);
  if (column.affinity == Affinity::Text && !is_null(constant)) {
    return {std::string(text)};
  }
  std::vector<Value> values = values_of(constant);
  if (is_numeric(column) && numeral_in(text) && plain_number(text)) {
    values.erase(values.begin());  // The column would have converted the text.
  }
  return values;
}

bool Cells::is_unusual_fraction(Symbol constant) const {
  const std::string_view text = store_.text(constant);
  return text.find('.') != std::string_view::npos && numeral_in(text) && !plain_number(text);
}

bool Cells::needs_class(const Column& column, Symbol constant) const {
  const bool converts = column.affinity == Affinity::Text ||
                        (is_numeric(column) && numeral_in(store_.text(constant)) &&
                         spelling_in(column, constant) == constant);
  return is_null(constant) || (!converts && is_ambiguous(constant)) ||
         (column.affinity == Affinity::None && is_unusual_fraction(constant));
}

bool Cells::is_ambiguous(Symbol constant) const {
  return is_null(constant) || plain_number(store_.text(constant)).has_value();
}

Symbol Cells::spelling_in(const Column& column, Symbol constant) const {
  if (column.affinity != Affinity::Real || is_null(constant)) {
    return constant;
  }
  const auto numeral = numeral_in(store_.text(constant));
  const auto real = numeral ? real_holding(*numeral) : std::nullopt;
  return real ? store_.intern(real_text(*real)) : constant;
}

Value Cells::to_write(const Table& table, std::size_t argument, Symbol constant,
                      Classes carried) const {
  const Column& column = table.column_of(argument);
  const std::string_view text = store_.text(constant);
  const auto refusal = [&](std::string_view pattern) {
    std::string shown;
    append_constant(shown, text);
    return column_error(connection_, table, argument, fmt::format(fmt::runtime(pattern), shown));
  };
  const bool converts = is_numeric(column) && numeral_in(text);
  if (carried.none()) {
    carried = only(class_of_new(column, text, is_null(constant)));
  }
  const Classes null = only(StorageClass::Null);
  if (carried == null && !column.nullable) {
    throw refusal("{} stands for NULL, which the column does not allow; give it a value");
  }
  if (carried == null) {
    return {};
  }
  if (converts && is_altered(text, column.affinity)) {
    throw refusal(column.affinity == Affinity::Real
                      ? "it cannot hold {} exactly; round the number, or use a TEXT column"
                      : "it would alter {}; write the number as it would read back, or use a TEXT "
                        "column");
  }
  if ((carried & null).none() && column.affinity == Affinity::Text) {
    return std::string(text);
  }
  if ((carried & null).none() && converts) {
    return plain_number(text).value();
  }
  if (carried.count() > 1) {
    throw refusal((carried & null).any()
                      ? "{} comes both from a NULL and from another cell; choose another constant "
                        "for NULL with --null"
                      : "{} comes both from a text and from a number; declare the column's type, "
                        "or insert the cell in the rule that reads it, along with its row's key");
  }
  const std::vector<Value> values = values_of(constant);
  return *std::ranges::find_if(values, [&](const Value& value) { return carried[value.index()]; });
}

}  // namespace udl::sqlite
