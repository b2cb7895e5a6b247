// What lasts from one transaction on a file to the next: the connection, and what is known of the
// schema and the tables. That is dropped when another connection has written.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "solver/src/storage/sqlite/catalog.hpp"
#include "solver/src/storage/sqlite/table_reader.hpp"

namespace udl::sqlite {

class OpenFile {
 public:
  /// The first transaction opens it.
  OpenFile(Store& store, std::string path, DatabaseOptions options);

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] const DatabaseOptions& options() const { return options_; }
  /// It stays the same only while the contents do, and no other OpenFile ever has it.
  [[nodiscard]] std::uint64_t version() const { return version_; }
  /// As for DatabaseFile.
  void start_dry_run() { dry_run_ = true; }

 private:
  friend class Transaction;

  void begin(Access access, const Limits& limits);
  void forget_schema() noexcept;

  Store& store_;
  std::string path_;
  DatabaseOptions options_;
  bool dry_run_ = false;
  std::uint64_t version_ = 0;
  std::set<std::string> warned_;
  std::unique_ptr<Connection> connection_;
  std::optional<Cells> cells_;
  std::optional<Catalog> catalog_;
  /// By whether a `#table` names the table, and by its name and columns.
  std::map<std::tuple<bool, std::string, std::vector<std::string>>, TableReader> readers_;
};

/// It is rolled back unless it is committed.
class Transaction {
 public:
  Transaction(OpenFile& file, Access access, const Limits& limits);
  Transaction(const Transaction&) = delete;
  Transaction& operator=(const Transaction&) = delete;
  ~Transaction();

  [[nodiscard]] const OpenFile& file() const { return file_; }
  [[nodiscard]] Connection& connection() const { return *file_.connection_; }
  [[nodiscard]] const Cells& cells() const { return file_.cells_.value(); }
  [[nodiscard]] Catalog& catalog() const { return file_.catalog_.value(); }
  TableReader& reader_of(const std::string& table);
  /// Throws InputError if the binding does not fit.
  TableReader& reader_of(const TableBinding& binding);

  /// Says that it has written, and whether that can have reached tables that it did not name.
  void note_write(bool has_side_effects);
  [[nodiscard]] bool has_side_effects() const { return has_side_effects_; }
  /// The user is told after the commit, and only once.
  void warn(std::string message, Location location = {}, Severity severity = Severity::Warning);
  void commit();

 private:
  void end() noexcept;

  OpenFile& file_;
  Access access_;
  bool has_side_effects_ = false;
  bool committed_ = false;
  std::set<TableReader*> used_;
  std::vector<Diagnostic> warnings_;
};

}  // namespace udl::sqlite
