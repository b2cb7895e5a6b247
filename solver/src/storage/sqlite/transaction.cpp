// Opening, locking, stopping and failing. The journal mode is left as the file has it.
#include "solver/src/storage/sqlite/transaction.hpp"

#include <fmt/format.h>
#include <sqlite3.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

namespace udl::sqlite {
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

class DuplicateKey : public InputError {
 public:
  using InputError::InputError;
};

/// With a folder before it, a name such as `:memory:` is just a name.
std::string uri_of(const std::string& path) {
  std::string uri = "file:";
  for (const char byte : (std::filesystem::path(".") / path).string()) {
    uri += fmt::format("%{:02x}", static_cast<unsigned char>(byte));
  }
  return uri;
}

void release(sqlite3* connection) {
  sqlite3_busy_handler(connection, nullptr, nullptr);
  sqlite3_progress_handler(connection, 0, nullptr, nullptr);
  sqlite3_exec(connection, "ROLLBACK", nullptr, nullptr, nullptr);
}

}  // namespace

std::string quote_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char byte : name) {
    quoted.append(byte == '"' ? 2 : 1, byte);
  }
  return quoted + '"';
}

Transaction::Transaction(std::string path, Access access, const DatabaseOptions& options,
                         const Limits& limits, Connection copy)
    : path_(std::move(path)),
      wait_(options.wait),
      limits_(limits),
      connection_(std::move(copy)),
      in_use_(nullptr, release) {
  if (!connection_) {
    open(access);
  }
  in_use_.reset(connection_.get());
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
  execute(options.foreign_keys ? "PRAGMA foreign_keys = ON" : "PRAGMA foreign_keys = OFF");
  // A writer locks before it reads, so that no other commit comes between its read and its own.
  execute(access == Access::Write ? "BEGIN IMMEDIATE" : "BEGIN");
  execute("PRAGMA defer_foreign_keys = ON");
  Statement encoding(*this, "PRAGMA encoding");
  is_utf16_ = encoding.step() && encoding.text(0) != "UTF-8";
}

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
  connect(file_exists_ || access == Access::Write ? uri_of(path_) : ":memory:", flags);
  avoid_wal_files();
}

void Transaction::connect(const std::string& name, int flags) {
  sqlite3* connection = nullptr;
  const int result = sqlite3_open_v2(name.c_str(), &connection,
                                     flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  connection_.reset(connection, sqlite3_close);
  if (result != SQLITE_OK) {
    fail();
  }
}

// To read a file in WAL mode, SQLite makes FILE-wal and FILE-shm with the file's permissions. A
// reader that may not write cannot remove them, and they would block writers later. Without
// FILE-shm nobody is using the file, so it is read without them: sqlite.org/wal.html#readonly.
void Transaction::avoid_wal_files() {
  std::error_code ignored;
  const std::filesystem::path real = std::filesystem::canonical(path_, ignored);
  if (real.empty() || std::filesystem::exists(real.string() + "-shm", ignored) ||
      (sqlite3_db_readonly(connection_.get(), "main") == 0 &&
       access(real.parent_path().c_str(), W_OK) == 0)) {
    return;
  }
  // Through SQLite's own descriptor, since closing another would drop the locks of this process.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(connection_.get(), "main", SQLITE_FCNTL_FILE_POINTER,
                       static_cast<void*>(&file));
  constexpr int read_version_offset = 19;
  constexpr char wal_version = 2;
  char version = 0;
  if (file->pMethods->xRead(file, &version, 1, read_version_offset) != SQLITE_OK ||
      version != wal_version) {
    return;
  }
  unlocked_since_ = last_written(path_);
  const bool has_log = std::filesystem::exists(real.string() + "-wal", ignored);
  connect(uri_of(path_) + (has_log ? "?vfs=unix-none" : "?immutable=1"), SQLITE_OPEN_READONLY);
  sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  execute("PRAGMA locking_mode = EXCLUSIVE");  // Keeps the log's index in memory.
}

std::size_t Transaction::execute(const std::string& sql) { return Statement(*this, sql).run(); }

void Transaction::commit() {
  table_.clear();
  limits_.check_time("the transaction");
  if (unlocked_since_ && *unlocked_since_ != last_written(path_)) {
    throw error("another process wrote to it while it was read; try again");
  }
  check_foreign_keys();
  execute("COMMIT");
}

// COMMIT would refuse too, but name no table.
void Transaction::check_foreign_keys() {
  int broken = 0;
  int ignored = 0;
  sqlite3_db_status(connection_.get(), SQLITE_DBSTATUS_DEFERRED_FKS, &broken, &ignored, 0);
  if (broken == 0) {
    return;
  }
  std::string message = "FOREIGN KEY constraint failed";
  Statement query(*this, "SELECT DISTINCT \"table\", parent FROM pragma_foreign_key_check");
  while (query.step()) {
    message += fmt::format("; a row of {} would refer to none of {}", query.text(0), query.text(1));
  }
  throw error(message + "; nothing is changed");
}

Connection Transaction::copy() {
  execute("PRAGMA schema_version");  // Takes the read lock, so that no writer restarts the copy.
  sqlite3* opened = nullptr;
  sqlite3_open("", &opened);
  Connection copy(opened, sqlite3_close);
  sqlite3_backup* const backup = sqlite3_backup_init(opened, "main", connection_.get(), "main");
  constexpr int pages_between_checks = 1024;
  while (backup != nullptr && may_go_on() &&
         sqlite3_backup_step(backup, pages_between_checks) == SQLITE_OK) {
  }
  if (sqlite3_backup_finish(backup) != SQLITE_OK || backup == nullptr) {
    throw error(fmt::format("cannot copy it for a dry run: {}", sqlite3_errmsg(opened)));
  }
  commit();
  return copy;
}

bool Transaction::attempt(const std::function<void()>& write, bool triggered) {
  const auto if_triggered = [&](const char* sql) { return triggered ? execute(sql) : 0; };
  bool done = true;
  if_triggered("SAVEPOINT attempt");
  try {
    write();
  } catch (const DuplicateKey&) {
    // A trigger's OR ROLLBACK has ended the transaction.
    if (sqlite3_get_autocommit(connection_.get()) != 0) {
      throw;
    }
    if_triggered("ROLLBACK TO attempt");
    done = false;
  }
  if_triggered("RELEASE attempt");
  return done;
}

void Transaction::rehearse(const std::function<void()>& write) {
  execute("SAVEPOINT rehearsal");
  sqlite3_db_config(connection_.get(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  const std::unique_ptr<sqlite3, void (*)(sqlite3*)> until_the_end(
      connection_.get(), [](sqlite3* connection) {
        sqlite3_db_config(connection, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, nullptr);
      });
  write();
  execute("ROLLBACK TO rehearsal");
  execute("RELEASE rehearsal");
}

std::size_t Transaction::total_changes() const {
  return static_cast<std::size_t>(sqlite3_total_changes64(connection_.get()));
}

InputError Transaction::error(std::string_view message, Location location) const {
  return InputError(fmt::format("database {}: {}", path_, message), std::move(location));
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
  const InputError failure = error(describe_failure());
  switch (sqlite3_extended_errcode(connection_.get())) {
    case SQLITE_CONSTRAINT_PRIMARYKEY:
    case SQLITE_CONSTRAINT_ROWID:
    case SQLITE_CONSTRAINT_UNIQUE:
      throw DuplicateKey(failure.diagnostics());
    case SQLITE_ERROR:
    case SQLITE_ERROR_MISSING_COLLSEQ:
      throw StatementError(failure.diagnostics());
    default:
      throw InputError(failure.diagnostics());
  }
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

}  // namespace udl::sqlite
