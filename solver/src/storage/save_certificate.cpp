// Writes a certificate where a slip of the user's cannot destroy their data.
#include <sys/stat.h>

#include <fstream>

#include "kernel/internal/checker/format.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/gzip.hpp"
#include "udl/solver/files.hpp"

namespace udl {
namespace {

/// Whether the file is a program, facts or a database.
bool holds_users_data(const std::string& path) {
  std::string start(16, ' ');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), std::ssize(start));
  const bool named_as_data = storage::extension_of(path) == ".udl" ||
                             storage::is_named_gzip(path) ||
                             storage::format_of(path) != storage::Format::Other;
  return start.starts_with("SQLite format 3") ||
         (named_as_data && file.gcount() > 0 && !start.starts_with(checker::format_name));
}

}  // namespace

void save_certificate(std::string_view certificate, const std::string& path) {
  struct stat status{};
  if (stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && holds_users_data(path)) {
    throw InputError("the certificate would overwrite the program, facts or database in " + path);
  }
  if (lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    storage::write_through(path, certificate);
  } else {
    storage::StagedFile(path, certificate).put_in_place();
  }
}

}  // namespace udl
