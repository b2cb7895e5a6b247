// Reading and replacing whole files.
#include "solver/src/storage/disk.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cerrno>
#include <memory>
#include <span>
#include <system_error>
#include <utility>

#include "solver/src/threads/threads.hpp"

namespace udl::storage {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

InputError disk_failure(std::string_view action, const std::string& path, Location location = {}) {
  const std::string reason = std::generic_category().message(errno);
  return InputError(fmt::format("cannot {} {}: {}", action, path, reason), std::move(location));
}

/// Whether the file has all these bytes at the offset.
bool read_at(int descriptor, std::span<char> bytes, std::size_t offset) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        pread(descriptor, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
    if (count <= 0) {
      return false;
    }
    done += static_cast<std::size_t>(count);
  }
  return true;
}

/// Reads as much as a regular file says that it holds, and moves past that. On any failure it
/// reads nothing, and leaves the stream to find the reason.
Buffer<char> read_in_pieces(std::FILE* stream, std::size_t threads) {
  const int descriptor = fileno(stream);
  struct stat status{};
  Buffer<char> bytes;
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    return bytes;
  }
  const auto size = static_cast<std::size_t>(status.st_size);
  // Rules are likely to derive enough from so many facts.
  if (constexpr std::size_t many_bytes = std::size_t{1} << 16U; size >= many_bytes) {
    expect_parallel_work(threads);
  }
  const std::span room(bytes.extend(size), size);
  const std::size_t pieces = piece_count(size, threads);
  std::atomic<bool> whole = true;
  run_in_parallel(pieces, [&](std::size_t piece) {
    const std::size_t start = size * piece / pieces;
    if (!read_at(descriptor, room.first(size * (piece + 1) / pieces).subspan(start), start)) {
      whole = false;
    }
  });
  if (!whole || fseeko(stream, status.st_size, SEEK_SET) != 0) {
    bytes.clear();
  }
  return bytes;
}

}  // namespace

std::size_t piece_count(std::size_t bytes, std::size_t threads) {
  constexpr std::size_t smallest_piece = std::size_t{1} << 18U;
  return std::clamp<std::size_t>(bytes / smallest_piece, 1, threads);
}

std::string read_bytes(const std::string& path) {
  const Buffer<char> bytes = read_file(path, {}, 1);
  return {bytes.begin(), bytes.end()};
}

Buffer<char> read_file(const std::string& path, const Location& asked_at, std::size_t threads) {
  const Stream stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) {
    throw disk_failure("read", path, asked_at);
  }
  Buffer<char> bytes = read_in_pieces(stream.get(), threads);
  read_rest(stream.get(), bytes, path, asked_at);
  return bytes;
}

void read_rest(std::FILE* stream, Buffer<char>& bytes, const std::string& name,
               const Location& asked_at) {
  std::array<char, BUFSIZ> block{};
  // A terminal gives its end only once, so a short read is the last.
  for (std::size_t count = block.size(); count == block.size();) {
    count = std::fread(block.data(), 1, block.size(), stream);
    std::copy_n(block.data(), count, bytes.extend(count));
  }
  if (std::ferror(stream) != 0) {
    throw disk_failure("read", name, asked_at);
  }
}

void write_through(const std::string& path, std::string_view bytes) {
  const Stream stream(std::fopen(path.c_str(), "wb"), std::fclose);
  if (!stream || std::fwrite(bytes.data(), 1, bytes.size(), stream.get()) != bytes.size() ||
      std::fflush(stream.get()) != 0) {
    throw disk_failure("write", path);
  }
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
