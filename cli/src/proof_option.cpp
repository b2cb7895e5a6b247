#include "cli/src/proof_option.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <fstream>

#include "kernel/internal/checker/format.hpp"
#include "props/src/process.hpp"
#include "solver/src/storage/data_file.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::cli {
namespace {

/// Whether the file is a program, facts or a database, which a slip must not destroy.
bool holds_users_data(const std::string& path) {
  std::string start(16, ' ');
  std::ifstream file(path, std::ios::binary);
  file.read(start.data(), std::ssize(start));
  // Only the extension is lowered, because the rest of a path need not be UTF-8.
  const std::string extension =
      storage::lower_case(path.substr(std::min(path.rfind('.'), path.size())));
  const bool named_as_data = extension == ".udl" || storage::format_named_by(extension).has_value();
  return start.starts_with("SQLite format 3") ||
         (named_as_data && file.gcount() > 0 && !start.starts_with(checker::format_name));
}

}  // namespace

void ProofOption::declare(Arguments& arguments) {
  arguments.option("--proof CERT", path_, "Write a certificate for `udl verify` to this file");
}

void ProofOption::write(std::string_view certificate) const {
  const std::string& path = path_.value();
  if (path.empty() || path == "-") {
    throw InputError("--proof takes the name of a file; standard output is for the result");
  }
  struct stat status{};
  if (stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && holds_users_data(path)) {
    throw InputError("--proof would overwrite the program, facts or database in " + path);
  }
  // A link, a pipe or a device is written through, where a rename would replace it.
  if (lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    props::write_file(path, certificate);
  } else {
    storage::StagedFile(path, certificate).put_in_place();
  }
}

}  // namespace udl::cli
