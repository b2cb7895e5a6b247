// Reading and replacing whole files.
#include "solver/src/storage/disk.hpp"

#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <memory>
#include <system_error>
#include <utility>

#include "kernel/src/buffer.hpp"

namespace udl::storage {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

InputError disk_failure(std::string_view action, const std::string& path, Location location = {}) {
  const std::string reason = std::generic_category().message(errno);
  return InputError(fmt::format("cannot {} {}: {}", action, path, reason), std::move(location));
}

}  // namespace

std::string read_bytes(const std::string& path, const Location& asked_at) {
  const Stream stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) {
    throw disk_failure("read", path, asked_at);
  }
  return read_bytes(stream.get(), path, asked_at);
}

std::string read_bytes(std::FILE* stream, const std::string& name, const Location& asked_at) {
  struct stat status{};
  const bool sized = fstat(fileno(stream), &status) == 0 && S_ISREG(status.st_mode);
  constexpr std::size_t spare = 4096;
  const std::size_t room = (sized ? static_cast<std::size_t>(status.st_size) : 0) + spare;
  std::string bytes;
  reserve_pages(bytes, room);
  bytes.resize(room);
  std::size_t size = std::fread(bytes.data(), 1, bytes.size(), stream);
  while (size == bytes.size()) {
    bytes.resize(2 * size);
    size += std::fread(&bytes[size], 1, size, stream);
  }
  if (std::ferror(stream) != 0) {
    throw disk_failure("read", name, asked_at);
  }
  bytes.resize(size);
  return bytes;
}

StagedFile::StagedFile(std::string path, std::string_view bytes)
    : path_(std::move(path)), staged_path_(fmt::format("{}.{}.new", path_, getpid())) {
  const Stream stream(std::fopen(staged_path_.c_str(), "wbx"), std::fclose);
  if (!stream) {
    throw disk_failure("write", path_);
  }
  const int descriptor = fileno(stream.get());
  struct stat old{};
  const bool as_private =
      stat(path_.c_str(), &old) != 0 || fchmod(descriptor, old.st_mode & ACCESSPERMS) == 0;
  if (!as_private || std::fwrite(bytes.data(), 1, bytes.size(), stream.get()) != bytes.size() ||
      std::fflush(stream.get()) != 0 || fsync(descriptor) != 0) {
    const int reason = errno;
    std::remove(staged_path_.c_str());
    errno = reason;
    throw disk_failure("write", path_);
  }
}

StagedFile::~StagedFile() { std::remove(staged_path_.c_str()); }

void StagedFile::put_in_place() {
  if (std::rename(staged_path_.c_str(), path_.c_str()) != 0) {
    throw disk_failure("write", path_);
  }
}

}  // namespace udl::storage
