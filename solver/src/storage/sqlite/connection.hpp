// SQLite's C interface with destructors, and with errors that say what a user can do.
#pragma once

#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <variant>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/solver/database_file.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace udl::sqlite {

/// A name as an SQL identifier. Constants are never written into SQL: they are bound.
std::string quote_name(std::string_view name);

enum class Access : std::uint8_t { Read, Write };

using Blob = std::vector<char>;
/// NULL, INTEGER, REAL, TEXT or BLOB.
using Value = std::variant<std::monostate, std::int64_t, double, std::string, Blob>;

/// A statement is at fault, as when a view names a table that is gone, and not the file.
class StatementError : public InputError {
 public:
  using InputError::InputError;
};

using TextFunction = std::function<std::optional<std::string>(Value)>;

/// A file, open for one transaction after another. For reading, a missing file is an empty
/// database.
class Connection {
 public:
  Connection(std::string path, Access access, const DatabaseOptions& options, const Limits& limits);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() = default;

  /// Whether it can serve another transaction: nobody has replaced the file or changed its mode.
  [[nodiscard]] bool is_current(Access access) const;
  /// Returns whether another connection may have written since the last transaction.
  bool begin(Access access, const Limits& limits);
  /// A reader commits too, and only then may trust what it has read.
  void commit();
  /// Does nothing after a commit.
  void roll_back() noexcept;
  /// Goes on with a copy of the database, in a temporary file. No transaction is under way.
  /// Returns false if it has done so before. Functions must be defined again.
  bool switch_to_copy(const Limits& limits);

  /// Returns the number of rows that it changed itself.
  std::size_t execute(const std::string& sql);
  /// Makes `function` an SQL function of one argument. No text is NULL.
  void define(const char* name, TextFunction function);
  /// Returns false, with nothing changed, if `write` breaks a unique key. Only if it can run
  /// triggers does that take a savepoint.
  bool attempt(const std::function<void()>& write, bool triggered);
  /// Runs `write` without triggers, for its errors alone, and takes it back.
  void rehearse(const std::function<void()>& write);
  /// Runs `write` without CHECK constraints.
  void without_checks(const std::function<void()>& write);
  /// The rows that triggers and foreign keys have changed so far.
  [[nodiscard]] std::size_t indirect_changes() const { return indirect_changes_; }

  [[nodiscard]] bool file_exists() const { return file_exists_; }
  [[nodiscard]] bool is_copy_of_read_only_file() const { return is_copy_ && is_read_only_; }
  /// Whether SQLite would keep the text as it is.
  [[nodiscard]] bool can_hold(std::string_view text) const;
  [[nodiscard]] const Limits& limits() const { return *limits_; }
  /// Names the table at work in the errors that SQLite reports from here on.
  void work_on(std::string table) { table_ = std::move(table); }
  /// An error that starts with the file's name.
  [[nodiscard]] InputError error(std::string_view message, Location location = {}) const;

 private:
  friend class Statement;

  using Handle = std::unique_ptr<sqlite3, int (*)(sqlite3*)>;
  using Prepared = std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)>;
  /// Statements that are not in use, by their SQL.
  using Pool = std::unordered_map<std::string, Prepared>;
  /// The file's device, inode, size and time of last change, or zeros.
  using Stamp = std::array<std::int64_t, 5>;

  static Stamp stamp_of(const std::string& path);
  void open(Access access);
  void connect(const std::string& name, int flags);
  void configure();
  void avoid_wal_files();
  void check_foreign_keys();
  bool may_go_on() noexcept;
  bool wait_for_lock(int attempts) noexcept;
  [[noreturn]] void fail();
  [[nodiscard]] std::string describe_failure() const;

  std::string path_;
  std::chrono::milliseconds wait_;
  bool foreign_keys_;
  const Limits* limits_;
  Access access_;
  Stamp stamp_{};
  std::optional<std::int64_t> data_version_;
  bool file_exists_ = true;
  bool is_read_only_ = false;
  bool is_copy_ = false;
  std::size_t indirect_changes_ = 0;
  bool is_utf16_ = false;
  std::string table_;
  /// What a callback caught, since nothing may be thrown through SQLite.
  std::exception_ptr stopped_;
  std::chrono::steady_clock::time_point waiting_since_;
  std::int64_t last_written_ = 0;
  bool waited_in_vain_ = false;
  /// When the file was last written, if it is read without locks.
  std::optional<std::int64_t> unlocked_since_;
  Handle handle_;
  Pool pool_;
};

/// It is prepared once for each connection, however often it is made.
class Statement {
 public:
  Statement(Connection& connection, const std::string& sql);
  Statement(const Statement&) = delete;
  Statement& operator=(const Statement&) = delete;
  ~Statement();

  /// Parameters count from 0. `text` must live until the statement has run.
  void bind(std::size_t parameter, std::string_view text);
  /// Binds copies of the values to the first parameters.
  void bind_all(std::span<const Value> values);
  /// Whether there is one more row. After the last, the statement can run again.
  bool step();
  /// Runs it to its end, and returns the number of rows that it changed.
  std::size_t run();

  /// Whether it is UTF-16 with half a surrogate pair, which SQLite would turn into another text.
  [[nodiscard]] bool is_broken_utf16(std::size_t column) const;
  [[nodiscard]] Value value(std::size_t column) const;
  [[nodiscard]] std::vector<Value> values(std::size_t first, std::size_t count) const;
  [[nodiscard]] std::int64_t integer(std::size_t column) const;
  /// Valid until the next step. A number is as SQLite prints it, and NULL is empty.
  [[nodiscard]] std::string_view text(std::size_t column) const;

 private:
  void check_encodable(std::string_view text) const;

  Connection& connection_;
  Connection::Pool::node_type entry_;
  sqlite3_stmt* statement_ = nullptr;
};

}  // namespace udl::sqlite
