// Values on their way into SQLite and out of it.
#include <sqlite3.h>

#include <algorithm>
#include <new>
#include <utility>

#include "solver/src/storage/sqlite/connection.hpp"
#include "solver/src/tuning.hpp"

namespace udl::sqlite {
namespace {

Value value_of(sqlite3_value* value) {
  const int type = sqlite3_value_type(value);
  if (type == SQLITE_INTEGER) {
    return std::int64_t{sqlite3_value_int64(value)};
  }
  if (type == SQLITE_FLOAT) {
    return sqlite3_value_double(value);
  }
  if (type == SQLITE_BLOB) {
    const auto* const bytes = static_cast<const char*>(sqlite3_value_blob(value));
    return Blob(bytes, bytes + sqlite3_value_bytes(value));
  }
  if (type == SQLITE_NULL) {
    return {};
  }
  const auto* const text = reinterpret_cast<const char*>(sqlite3_value_text(value));
  if (text == nullptr) {
    throw std::bad_alloc();
  }
  return std::string(text, static_cast<std::size_t>(sqlite3_value_bytes(value)));
}

int bind_value(sqlite3_stmt* statement, int number, const Value& value) {
  if (const auto* const integer = std::get_if<std::int64_t>(&value)) {
    return sqlite3_bind_int64(statement, number, *integer);
  }
  if (const auto* const real = std::get_if<double>(&value)) {
    return sqlite3_bind_double(statement, number, *real);
  }
  if (const auto* const text = std::get_if<std::string>(&value)) {
    return sqlite3_bind_text64(statement, number, text->data(), text->size(), SQLITE_TRANSIENT,
                               SQLITE_UTF8);
  }
  if (const auto* const blob = std::get_if<Blob>(&value)) {
    return sqlite3_bind_blob64(statement, number, blob->empty() ? "" : blob->data(), blob->size(),
                               SQLITE_TRANSIENT);
  }
  return sqlite3_bind_null(statement, number);
}

void call_text_function(sqlite3_context* context, int /*count*/, sqlite3_value** arguments) {
  try {
    const auto& function = *static_cast<TextFunction*>(sqlite3_user_data(context));
    if (const auto text = function(value_of(arguments[0]))) {
      sqlite3_result_text64(context, text->data(), text->size(), SQLITE_TRANSIENT, SQLITE_UTF8);
    }
  } catch (const std::bad_alloc&) {
    sqlite3_result_error_nomem(context);
  }
}

}  // namespace

void Connection::define(const char* name, TextFunction function) {
  if (sqlite3_create_function_v2(
          handle_.get(), name, 1, SQLITE_UTF8 | SQLITE_DIRECTONLY,
          new TextFunction(std::move(function)), call_text_function, nullptr, nullptr,
          [](void* owned) { delete static_cast<TextFunction*>(owned); }) != SQLITE_OK) {
    fail();
  }
}

Statement::Statement(Connection& connection, const std::string& sql)
    : connection_(connection), entry_(connection.pool_.extract(sql)) {
  if (entry_.empty()) {
    sqlite3_stmt* statement = nullptr;
    if (sqlite3_prepare_v2(connection.handle_.get(), sql.c_str(), -1, &statement, nullptr) !=
        SQLITE_OK) {
      connection.fail();
    }
    Connection::Prepared prepared(statement, sqlite3_finalize);
    entry_ = connection.pool_.extract(connection.pool_.emplace(sql, std::move(prepared)).first);
  }
  statement_ = entry_.mapped().get();
}

// The pool has room reserved, so this allocates nothing.
Statement::~Statement() {
  sqlite3_reset(statement_);
  sqlite3_clear_bindings(statement_);
  if (connection_.pool_.size() >= tuning::most_prepared_statements) {
    connection_.pool_.clear();
  }
  connection_.pool_.insert(std::move(entry_));
}

bool Connection::can_hold(std::string_view text) const {
  const auto holds = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  return !is_utf16_ || !(holds("\xEF\xBF\xBE") || holds("\xEF\xBF\xBF"));
}

void Statement::check_encodable(std::string_view text) const {
  if (!connection_.can_hold(text)) {
    throw connection_.error("table " + connection_.table_ +
                            ": SQLite would alter U+FFFE and U+FFFF; use a database in UTF-8");
  }
}

void Statement::bind(std::size_t parameter, std::string_view text) {
  check_encodable(text);
  // A null pointer would bind NULL.
  if (sqlite3_bind_text64(statement_, static_cast<int>(parameter + 1),
                          text.empty() ? "" : text.data(), text.size(), SQLITE_STATIC,
                          SQLITE_UTF8) != SQLITE_OK) {
    connection_.fail();
  }
}

void Statement::bind_all(std::span<const Value> values) {
  sqlite3_reset(statement_);
  for (std::size_t at = 0; at < values.size(); ++at) {
    if (const auto* const text = std::get_if<std::string>(&values[at])) {
      check_encodable(*text);
    }
    if (bind_value(statement_, static_cast<int>(at + 1), values[at]) != SQLITE_OK) {
      connection_.fail();
    }
  }
}

bool Statement::step() {
  const int result = sqlite3_step(statement_);
  if (result == SQLITE_ROW) {
    return true;
  }
  // The connection keeps the error.
  sqlite3_reset(statement_);
  if (result != SQLITE_DONE) {
    connection_.fail();
  }
  return false;
}

std::size_t Statement::run() {
  sqlite3* const handle = connection_.handle_.get();
  const std::int64_t before = sqlite3_total_changes64(handle);
  while (step()) {
  }
  const std::int64_t all = sqlite3_total_changes64(handle) - before;
  // That count is an earlier statement's if this one is no INSERT, UPDATE or DELETE.
  const std::int64_t own = std::min<std::int64_t>(sqlite3_changes64(handle), all);
  connection_.indirect_changes_ += static_cast<std::size_t>(all - own);
  return static_cast<std::size_t>(own);
}

bool Statement::is_broken_utf16(std::size_t column) const {
  const int index = static_cast<int>(column);
  if (!connection_.is_utf16_ || sqlite3_column_type(statement_, index) != SQLITE_TEXT) {
    return false;
  }
  const auto* const units = static_cast<const char16_t*>(sqlite3_column_text16(statement_, index));
  const auto bytes = static_cast<std::size_t>(sqlite3_column_bytes16(statement_, index));
  bool after_high = false;
  for (const char16_t unit : std::span(units, bytes / sizeof(char16_t))) {
    if (after_high != ((unit & 0xFC00U) == 0xDC00U)) {
      return true;
    }
    after_high = (unit & 0xFC00U) == 0xD800U;
  }
  return after_high;
}

Value Statement::value(std::size_t column) const {
  return value_of(sqlite3_column_value(statement_, static_cast<int>(column)));
}

std::vector<Value> Statement::values(std::size_t first, std::size_t count) const {
  std::vector<Value> some;
  some.reserve(count);
  for (std::size_t column = first; column < first + count; ++column) {
    some.push_back(value(column));
  }
  return some;
}

std::int64_t Statement::integer(std::size_t column) const {
  return sqlite3_column_int64(statement_, static_cast<int>(column));
}

std::string_view Statement::text(std::size_t column) const {
  const int index = static_cast<int>(column);
  const auto* const bytes = sqlite3_column_text(statement_, index);
  if (bytes == nullptr && sqlite3_errcode(connection_.handle_.get()) == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  return {reinterpret_cast<const char*>(bytes),
          static_cast<std::size_t>(sqlite3_column_bytes(statement_, index))};
}

}  // namespace udl::sqlite
