// Reading and replacing whole files, with errors that name the file and the system's reason.
#pragma once

#include <cstdio>
#include <string>
#include <string_view>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/error.hpp"

namespace udl::storage {

std::string read_bytes(const std::string& path);
/// `asked_at` is where a program names the file, if one does.
Buffer<char> read_file(const std::string& path, const Location& asked_at, std::size_t threads);
/// Adds what is left of the stream to `bytes`.
void read_rest(std::FILE* stream, Buffer<char>& bytes, const std::string& name,
               const Location& asked_at = {});

/// Writes into what is at `path`, such as a link, a pipe or a device, where a rename would replace
/// it.
void write_through(const std::string& path, std::string_view bytes);

/// Among how many of the threads this much of a file is worth sharing.
std::size_t piece_count(std::size_t bytes, std::size_t threads);

/// A file that is written beside its place, so that a failure leaves the old one whole.
class StagedFile {
 public:
  StagedFile(std::string path, std::string_view bytes);
  StagedFile(const StagedFile&) = delete;
  StagedFile& operator=(const StagedFile&) = delete;
  ~StagedFile();

  void put_in_place();

 private:
  std::string path_;
  std::string staged_path_;
};

}  // namespace udl::storage
