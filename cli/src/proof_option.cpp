#include "cli/src/proof_option.hpp"

#include <sys/stat.h>

#include "props/src/process.hpp"
#include "solver/src/storage/disk.hpp"

namespace udl::cli {

void ProofOption::declare(Arguments& arguments) {
  arguments.option("--proof CERT", path_, "Write a certificate for `udl verify` to this file");
}

void ProofOption::write(std::string_view certificate) const {
  const std::string& path = path_.value();
  if (path.empty() || path == "-") {
    throw InputError("--proof takes the name of a file; standard output is for the result");
  }
  // A link, a pipe or a device is written through, where a rename would replace it.
  struct stat status{};
  if (lstat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    props::write_file(path, certificate);
  } else {
    storage::StagedFile(path, certificate).put_in_place();
  }
}

}  // namespace udl::cli
