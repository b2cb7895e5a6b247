#include "cli/src/proof_option.hpp"

#include "udl/solver/files.hpp"

namespace udl::cli {

void ProofOption::declare(Arguments& arguments) {
  arguments.option("--proof CERT", path_, "Write a certificate for `udl verify` to this file");
}

void ProofOption::write(std::string_view certificate) const {
  const std::string& path = path_.value();
  if (path.empty() || path == "-") {
    throw InputError("--proof takes the name of a file; standard output is for the result");
  }
  save_certificate(certificate, path);
}

}  // namespace udl::cli
