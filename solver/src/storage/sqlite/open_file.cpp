#include "solver/src/storage/sqlite/open_file.hpp"

#include <atomic>
#include <utility>

namespace udl::sqlite {
namespace {

std::uint64_t new_version() {
  static std::atomic<std::uint64_t> last = 0;
  return ++last;
}

}  // namespace

OpenFile::OpenFile(Store& store, std::string path, DatabaseOptions options)
    : store_(store), path_(std::move(path)), options_(std::move(options)) {}

void OpenFile::begin(Access access, const Limits& limits) {
  const Access to_file = dry_run_ ? Access::Read : access;
  if (!cells_ || !connection_->is_current(to_file)) {
    forget_schema();
    cells_.reset();
    connection_.reset();
    connection_ = std::make_unique<Connection>(path_, to_file, options_, limits);
    cells_.emplace(*connection_, store_, options_.null_text);
  }
  if (dry_run_ && access == Access::Write && connection_->switch_to_copy(limits)) {
    cells_.emplace(*connection_, store_, options_.null_text);
  }
  if (connection_->begin(access, limits)) {
    forget_schema();
    version_ = new_version();
  }
  if (!catalog_) {
    catalog_.emplace(*connection_);
  }
  catalog_->start_transaction();
}

void OpenFile::forget_schema() noexcept {
  readers_.clear();
  catalog_.reset();
}

Transaction::Transaction(OpenFile& file, Access access, const Limits& limits)
    : file_(file), access_(access) {
  try {
    file.begin(access, limits);
  } catch (...) {
    end();
    throw;
  }
}

Transaction::~Transaction() { end(); }

void Transaction::end() noexcept {
  if (file_.connection_) {
    file_.connection_->roll_back();
  }
  for (TableReader* const reader : used_) {
    reader->end_transaction();
  }
  // Tables that it made may be gone, or any table may have grown.
  if (has_side_effects_ || (access_ == Access::Write && !committed_)) {
    file_.forget_schema();
  }
}

TableReader& Transaction::reader_of(const std::string& table) {
  auto known = file_.readers_.find({false, table, {}});
  if (known == file_.readers_.end()) {
    known =
        file_.readers_.try_emplace({false, table, {}}, cells(), catalog().describe(table)).first;
  }
  return **used_.insert(&known->second).first;
}

TableReader& Transaction::reader_of(const TableBinding& binding) {
  const std::tuple key{true, binding.table, binding.columns};
  auto known = file_.readers_.find(key);
  if (known == file_.readers_.end()) {
    known = file_.readers_.try_emplace(key, cells(), catalog().describe(binding)).first;
  }
  return **used_.insert(&known->second).first;
}

void Transaction::note_write(bool has_side_effects) {
  has_side_effects_ = has_side_effects_ || has_side_effects;
  file_.version_ = new_version();
  if (connection().is_copy_of_read_only_file()) {
    warn(file_.path_ + " or its folder is read-only, so the real run would fail");
  }
}

void Transaction::warn(std::string message, Location location, Severity severity) {
  warnings_.push_back({severity, std::move(location), std::move(message)});
}

void Transaction::commit() {
  connection().commit();
  committed_ = true;
  for (const Diagnostic& warning : warnings_) {
    if (file_.options_.on_warning && file_.warned_.insert(warning.message).second) {
      file_.options_.on_warning(warning);
    }
  }
}

}  // namespace udl::sqlite
