// Opening, locking, stopping and failing. The journal mode is left as the file has it.
#include "solver/src/storage/sqlite.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

namespace udl::storage {
namespace {

constexpr std::string_view not_a_database = "it is not an SQLite database";

/// Changes whenever the file or its write-ahead log does.
std::int64_t last_written(const std::string& path) {
  std::error_code ignored;
  return std::max(std::filesystem::last_write_time(path, ignored),
                  std::filesystem::last_write_time(path + "-wal", ignored))
      .time_since_epoch()
      .count();
}

}  // namespace

std::string quote_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char byte : name) {
    quoted.append(byte == '"' ? 2 : 1, byte);
  }
  return quoted + '"';
}

Transaction::Transaction(std::string path, Access access, std::chrono::milliseconds wait,
                         const Limits& limits)
    : path_(std::move(path)), wait_(wait), limits_(limits), connection_(nullptr, sqlite3_close) {
  open(access);
  sqlite3_busy_handler(
      connection_.get(),
      [](void* self, int attempts) -> int {
        return static_cast<Transaction*>(self)->wait_for_lock(attempts);
      },
      this);
  constexpr int instructions_between_checks = 100'000;
  sqlite3_progress_handler(
      connection_.get(), instructions_between_checks,
      [](void* self) -> int { return !static_cast<Transaction*>(self)->may_go_on(); }, this);
  // EXTRA also syncs the removal of the journal, which is the moment of commit.
  execute("PRAGMA synchronous = EXTRA");
  execute("PRAGMA temp_store = MEMORY");
  // A writer locks before it reads, so that no other commit comes between its read and its own.
  execute(access == Access::Write ? "BEGIN IMMEDIATE" : "BEGIN");
}

// Closing a connection rolls back its open transaction.
Transaction::~Transaction() = default;

void Transaction::open(Access access) {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::file_status status = fs::status(path_, ignored);
  file_exists_ = status.type() != fs::file_type::not_found;
  // SQLite would take a file of one byte for an empty database, and overwrite it.
  if (path_.empty() || (fs::exists(status) &&
                        (!fs::is_regular_file(status) || fs::file_size(path_, ignored) == 1))) {
    throw error(not_a_database);
  }
  // A reader, too, asks for writing: it may have to roll back what a killed process left.
  int flags = SQLITE_OPEN_READWRITE | (access == Access::Write ? SQLITE_OPEN_CREATE : 0);
  constexpr auto writable =
      fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  if ((status.permissions() & writable) == fs::perms::none) {
    flags = SQLITE_OPEN_READONLY;  // Even for the superuser.
  }
  // With a folder before it, a name such as `:memory:` or `file:x` is just a name.
  const std::string name =
      file_exists_ || access == Access::Write ? (fs::path(".") / path_).string() : ":memory:";
  sqlite3* connection = nullptr;
  const int result =
      sqlite3_open_v2(name.c_str(), &connection, flags | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection);
  if (result != SQLITE_OK) {
    fail();
  }
}

std::size_t Transaction::execute(const std::string& sql) { return Statement(*this, sql).run(); }

void Transaction::commit() {
  table_.clear();
  limits_.check_time("the transaction");
  execute("COMMIT");
}

InputError Transaction::error(std::string_view message) const {
  return InputError(fmt::format("database {}: {}", path_, message));
}

bool Transaction::may_go_on() noexcept {
  try {
    limits_.check_time("the transaction");
  } catch (...) {
    stopped_ = std::current_exception();
  }
  return !stopped_;
}

// SQLite has no queue for its locks. So ask often, and do not give up while others are committing.
bool Transaction::wait_for_lock(int attempts) noexcept {
  const auto now = std::chrono::steady_clock::now();
  const std::int64_t written = last_written(path_);
  if (std::exchange(last_written_, written) != written || attempts == 0) {
    waiting_since_ = now;
  }
  // SQLite asks again for each page that it would like to write early; one long wait is enough.
  waited_in_vain_ = waited_in_vain_ || now - waiting_since_ >= wait_;
  if (waited_in_vain_ || !may_go_on()) {
    return false;
  }
  std::this_thread::sleep_for(std::chrono::milliseconds(2));
  return true;
}

void Transaction::fail() {
  if (stopped_) {
    std::rethrow_exception(stopped_);
  }
  if (sqlite3_errcode(connection_.get()) == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  throw error(describe_failure());
}

std::string Transaction::describe_failure() const {
  sqlite3* const connection = connection_.get();
  const int system_error = sqlite3_system_errno(connection);
  const std::string said = sqlite3_errmsg(connection);
  const std::string reason =
      system_error == 0 ? said : std::generic_category().message(system_error);
  switch (sqlite3_errcode(connection)) {
    case SQLITE_NOTADB:
      return std::string(not_a_database);
    case SQLITE_BUSY:
      return fmt::format("another process has kept it locked for {:g} s; nothing is changed",
                         std::chrono::duration<double>(wait_).count());
    case SQLITE_READONLY:
      return "the file or its folder is read-only; nothing is changed";
    case SQLITE_FULL:
      return "the disk is full; nothing is changed";
    case SQLITE_CANTOPEN:
      return "cannot open it or its journal: " + reason;
    case SQLITE_IOERR:
      if (sqlite3_extended_errcode(connection) == SQLITE_IOERR_WRITE) {
        return fmt::format("cannot write it, and the disk may be full: {}; nothing is changed",
                           reason);
      }
      return "the disk failed: " + reason;
    case SQLITE_CORRUPT:
      return "the file is damaged: " + said;
    default:
      return table_.empty() ? said : fmt::format("table {}: {}", table_, said);
  }
}

Statement::Statement(Transaction& transaction, const std::string& sql)
    : transaction_(transaction), statement_(nullptr, sqlite3_finalize) {
  sqlite3_stmt* statement = nullptr;
  if (sqlite3_prepare_v2(transaction.connection_.get(), sql.c_str(), -1, &statement, nullptr) !=
      SQLITE_OK) {
    transaction.fail();
  }
  statement_.reset(statement);
}

void Statement::bind(std::size_t parameter, std::string_view text) {
  // A null pointer would bind NULL.
  if (sqlite3_bind_text64(statement_.get(), static_cast<int>(parameter + 1),
                          text.empty() ? "" : text.data(), text.size(), SQLITE_STATIC,
                          SQLITE_UTF8) != SQLITE_OK) {
    transaction_.fail();
  }
}

bool Statement::step() {
  const int result = sqlite3_step(statement_.get());
  if (result == SQLITE_ROW) {
    return true;
  }
  if (result != SQLITE_DONE) {
    transaction_.fail();
  }
  sqlite3_reset(statement_.get());
  return false;
}

std::size_t Statement::run() {
  while (step()) {
  }
  return static_cast<std::size_t>(sqlite3_changes(transaction_.connection_.get()));
}

std::size_t Statement::width() const {
  return static_cast<std::size_t>(sqlite3_column_count(statement_.get()));
}

std::string Statement::name(std::size_t column) const {
  const char* const name = sqlite3_column_name(statement_.get(), static_cast<int>(column));
  if (name == nullptr) {
    throw std::bad_alloc();
  }
  return name;
}

CellType Statement::type(std::size_t column) const {
  const int type = sqlite3_column_type(statement_.get(), static_cast<int>(column));
  if (type == SQLITE_NULL) {
    return CellType::Null;
  }
  return type == SQLITE_BLOB ? CellType::Blob : CellType::Printable;
}

std::string_view Statement::text(std::size_t column) const {
  const int index = static_cast<int>(column);
  const auto* const bytes = sqlite3_column_text(statement_.get(), index);
  if (bytes == nullptr && sqlite3_errcode(transaction_.connection_.get()) == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  return {reinterpret_cast<const char*>(bytes),
          static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), index))};
}

}  // namespace udl::storage
