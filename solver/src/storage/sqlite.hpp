// SQLite's C interface with destructors, and with errors that say what a user can do.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace udl::storage {

/// A name as an SQL identifier. Constants are never written into SQL: they are bound.
std::string quote_name(std::string_view name);

enum class Access : std::uint8_t { Read, Write };

/// One transaction on a file, rolled back unless it is committed.
/// For reading, a missing file is an empty database.
class Transaction {
 public:
  Transaction(std::string path, Access access, std::chrono::milliseconds wait,
              const Limits& limits);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  /// Returns the number of rows that it changed itself.
  std::size_t execute(const std::string& sql);
  void commit();

  [[nodiscard]] bool file_exists() const { return file_exists_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  /// Names the table at work in the errors that SQLite reports from here on.
  void work_on(std::string table) { table_ = std::move(table); }
  /// An error that starts with the file's name.
  [[nodiscard]] InputError error(std::string_view message) const;

 private:
  friend class Statement;

  void open(Access access);
  bool may_go_on() noexcept;
  bool wait_for_lock(int attempts) noexcept;
  [[noreturn]] void fail();
  [[nodiscard]] std::string describe_failure() const;

  std::string path_;
  std::chrono::milliseconds wait_;
  const Limits& limits_;
  bool file_exists_ = true;
  std::string table_;
  /// What a callback caught, since nothing may be thrown through SQLite.
  std::exception_ptr stopped_;
  std::chrono::steady_clock::time_point waiting_since_;
  std::int64_t last_written_ = 0;
  bool waited_in_vain_ = false;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection_;
};

enum class CellType : std::uint8_t { Null, Blob, Printable };

class Statement {
 public:
  Statement(Transaction& transaction, const std::string& sql);

  /// Parameters count from 0. `text` must live until the statement has run.
  void bind(std::size_t parameter, std::string_view text);
  /// Whether there is one more row. After the last, the statement can run again.
  bool step();
  /// Runs it to its end, and returns the number of rows that it changed.
  std::size_t run();

  [[nodiscard]] std::size_t width() const;
  [[nodiscard]] std::string name(std::size_t column) const;
  [[nodiscard]] CellType type(std::size_t column) const;
  /// Valid until the next step. A number is as SQLite prints it, and NULL is empty.
  [[nodiscard]] std::string_view text(std::size_t column) const;

 private:
  Transaction& transaction_;
  std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> statement_;
};

}  // namespace udl::storage
