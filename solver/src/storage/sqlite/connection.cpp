// Opening, locking, stopping and failing. The journal mode is left as the file has it.
#include "solver/src/storage/sqlite/connection.hpp"

#include <fmt/format.h>
#include <sqlite3.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <new>
#include <system_error>
#include <thread>
#include <utility>

#include "solver/src/tuning.hpp"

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

}  // namespace

std::string quote_name(std::string_view name) {
  std::string quoted = "\"";
  for (const char byte : name) {
    quoted.append(byte == '"' ? 2 : 1, byte);
  }
  return quoted + '"';
}

Connection::Connection(std::string path, Access access, const DatabaseOptions& options,
                       const Limits& limits)
    : path_(std::move(path)),
      wait_(options.wait),
      foreign_keys_(options.foreign_keys),
      limits_(&limits),
      access_(access),
      handle_(nullptr, sqlite3_close) {
  pool_.reserve(tuning::most_prepared_statements);
  open(access);
  configure();
}

void Connection::configure() {
  sqlite3_busy_handler(
      handle_.get(),
      [](void* self, int attempts) -> int {
        return static_cast<Connection*>(self)->wait_for_lock(attempts);
      },
      this);
  constexpr int instructions_between_checks = 100'000;
  sqlite3_progress_handler(
      handle_.get(), instructions_between_checks,
      [](void* self) -> int { return !static_cast<Connection*>(self)->may_go_on(); }, this);
  // EXTRA also syncs the removal of the journal, which is the moment of commit.
  execute("PRAGMA synchronous = EXTRA");
  execute("PRAGMA temp_store = MEMORY");
  execute(foreign_keys_ ? "PRAGMA foreign_keys = ON" : "PRAGMA foreign_keys = OFF");
}

Connection::Stamp Connection::stamp_of(const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) != 0) {
    return {};
  }
  return {static_cast<std::int64_t>(status.st_dev), static_cast<std::int64_t>(status.st_ino),
          status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec};
}

// SQLite itself notices only what is written through SQLite, and only if it takes locks.
bool Connection::is_current(Access access) const {
  return is_copy_ || (stamp_ == stamp_of(path_) &&
                      (file_exists_ ? stamp_ != Stamp() : access == Access::Read) &&
                      (!unlocked_since_ || *unlocked_since_ == last_written(path_)));
}

bool Connection::begin(Access access, const Limits& limits) {
  limits_ = &limits;
  access_ = access;
  stopped_ = nullptr;
  waited_in_vain_ = false;
  table_.clear();
  // A writer locks before it reads, so that no other commit comes between its read and its own.
  execute(access == Access::Write ? "BEGIN IMMEDIATE" : "BEGIN");
  if (foreign_keys_ && access == Access::Write) {
    execute("PRAGMA defer_foreign_keys = ON");
  }
  Statement version(*this, "PRAGMA data_version");  // Takes a reader's lock.
  version.step();
  if (data_version_ == version.integer(0)) {
    return false;
  }
  Statement encoding(*this, "PRAGMA encoding");
  is_utf16_ = encoding.step() && encoding.text(0) != "UTF-8";
  data_version_ = version.integer(0);
  return true;
}

void Connection::roll_back() noexcept {
  static const Limits none;
  limits_ = &none;
  stopped_ = nullptr;
  if (sqlite3_get_autocommit(handle_.get()) == 0) {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
  }
}

void Connection::open(Access access) {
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
  file_exists_ = file_exists_ || access == Access::Write;
  // Before it is opened, so that a file that takes its place meanwhile is not taken for this one.
  stamp_ = stamp_of(path_);
  connect(file_exists_ ? uri_of(path_) : ":memory:", flags);
  avoid_wal_files();
}

void Connection::connect(const std::string& name, int flags) {
  sqlite3* handle = nullptr;
  const int result = sqlite3_open_v2(name.c_str(), &handle,
                                     flags | SQLITE_OPEN_URI | SQLITE_OPEN_NOMUTEX, nullptr);
  handle_.reset(handle);
  if (result != SQLITE_OK) {
    fail();
  }
}

// To read a file in WAL mode, SQLite makes FILE-wal and FILE-shm with the file's permissions. A
// reader that may not write cannot remove them, and they would block writers later. Without
// FILE-shm nobody is using the file, so it is read without them: sqlite.org/wal.html#readonly.
void Connection::avoid_wal_files() {
  std::error_code ignored;
  const std::filesystem::path real = std::filesystem::canonical(path_, ignored);
  is_read_only_ = !real.empty() && (sqlite3_db_readonly(handle_.get(), "main") != 0 ||
                                    access(real.parent_path().c_str(), W_OK) != 0);
  if (!is_read_only_ || std::filesystem::exists(real.string() + "-shm", ignored)) {
    return;
  }
  // Through SQLite's own descriptor, since closing another would drop the locks of this process.
  sqlite3_file* file = nullptr;
  sqlite3_file_control(handle_.get(), "main", SQLITE_FCNTL_FILE_POINTER, static_cast<void*>(&file));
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
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
  execute("PRAGMA locking_mode = EXCLUSIVE");  // Keeps the log's index in memory.
}

std::size_t Connection::execute(const std::string& sql) { return Statement(*this, sql).run(); }

void Connection::commit() {
  table_.clear();
  limits_->check_time("the transaction");
  if (unlocked_since_ && *unlocked_since_ != last_written(path_)) {
    throw error("another process wrote to it while it was read; try again");
  }
  check_foreign_keys();
  execute("COMMIT");
  if (access_ == Access::Write) {
    const Stamp written = stamp_of(path_);
    stamp_ = std::equal(written.begin(), written.begin() + 2, stamp_.begin()) ? written : Stamp();
  }
}

// COMMIT would refuse too, but name no table.
void Connection::check_foreign_keys() {
  int broken = 0;
  int ignored = 0;
  sqlite3_db_status(handle_.get(), SQLITE_DBSTATUS_DEFERRED_FKS, &broken, &ignored, 0);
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

bool Connection::switch_to_copy(const Limits& limits) {
  if (is_copy_) {
    return false;
  }
  begin(Access::Read, limits);  // With the read lock, no writer restarts the copy.
  data_version_.reset();
  sqlite3* opened = nullptr;
  sqlite3_open("", &opened);
  Handle copy(opened, sqlite3_close);
  sqlite3_backup* const backup = sqlite3_backup_init(opened, "main", handle_.get(), "main");
  constexpr int pages_between_checks = 1024;
  while (backup != nullptr && may_go_on() &&
         sqlite3_backup_step(backup, pages_between_checks) == SQLITE_OK) {
  }
  if (sqlite3_backup_finish(backup) != SQLITE_OK || backup == nullptr) {
    throw error(fmt::format("cannot copy it for a dry run: {}", sqlite3_errmsg(opened)));
  }
  commit();
  pool_.clear();
  handle_ = std::move(copy);
  is_copy_ = true;
  unlocked_since_.reset();
  configure();
  return true;
}

bool Connection::attempt(const std::function<void()>& write, bool triggered) {
  const auto if_triggered = [&](const char* sql) { return triggered ? execute(sql) : 0; };
  bool done = true;
  if_triggered("SAVEPOINT attempt");
  try {
    write();
  } catch (const DuplicateKey&) {
    // A trigger's OR ROLLBACK has ended the transaction.
    if (sqlite3_get_autocommit(handle_.get()) != 0) {
      throw;
    }
    if_triggered("ROLLBACK TO attempt");
    done = false;
  }
  if_triggered("RELEASE attempt");
  return done;
}

void Connection::rehearse(const std::function<void()>& write) {
  execute("SAVEPOINT rehearsal");
  sqlite3_db_config(handle_.get(), SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr);
  const std::unique_ptr<sqlite3, void (*)(sqlite3*)> until_the_end(
      handle_.get(), [](sqlite3* handle) {
        sqlite3_db_config(handle, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, nullptr);
      });
  write();
  execute("ROLLBACK TO rehearsal");
  execute("RELEASE rehearsal");
}

void Connection::without_checks(const std::function<void()>& write) {
  const std::unique_ptr<sqlite3, void (*)(sqlite3*)> until_the_end(
      handle_.get(), [](sqlite3* handle) {
        sqlite3_exec(handle, "PRAGMA ignore_check_constraints = OFF", nullptr, nullptr, nullptr);
      });
  execute("PRAGMA ignore_check_constraints = ON");
  write();
}

InputError Connection::error(std::string_view message, Location location) const {
  return InputError(fmt::format("database {}: {}", path_, message), std::move(location));
}

bool Connection::may_go_on() noexcept {
  try {
    limits_->check_time("the transaction");
  } catch (...) {
    stopped_ = std::current_exception();
  }
  return !stopped_;
}

// SQLite has no queue for its locks. So ask often, and do not give up while others are committing.
bool Connection::wait_for_lock(int attempts) noexcept {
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

void Connection::fail() {
  if (stopped_) {
    std::rethrow_exception(stopped_);
  }
  if (sqlite3_errcode(handle_.get()) == SQLITE_NOMEM) {
    throw std::bad_alloc();
  }
  const InputError failure = error(describe_failure());
  switch (sqlite3_extended_errcode(handle_.get())) {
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

std::string Connection::describe_failure() const {
  sqlite3* const handle = handle_.get();
  const int system_error = sqlite3_system_errno(handle);
  const std::string said = sqlite3_errmsg(handle);
  const std::string reason =
      system_error == 0 ? said : std::generic_category().message(system_error);
  switch (sqlite3_errcode(handle)) {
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
      if (sqlite3_extended_errcode(handle) == SQLITE_IOERR_WRITE) {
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
