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

namespace udl::storage {
namespace {

using Stream = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

InputError disk_failure(std::string_view action, const std::string& path, Location location = {}) {
  const std::string reason = std::generic_category().message(errno);
  return InputError(fmt::format("cannot {} {}: {}", action, path, reason), std::move(location));
}

Stream open_to_read(const std::string& path, const Location& asked_at) {
  Stream stream(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!stream) {
    throw disk_failure("read", path, asked_at);
  }
  return stream;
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
Buffer<char> read_in_pieces(std::FILE* stream, const Team& team) {
  const int descriptor = fileno(stream);
  struct stat status{};
  Buffer<char> bytes;
  if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    return bytes;
  }
  const auto size = static_cast<std::size_t>(status.st_size);
  // Rules are likely to derive enough from so many facts.
  if (constexpr std::size_t many_bytes = std::size_t{1} << 16U; size >= many_bytes) {
    team.expect_work();
  }
  const std::span room(bytes.extend(size), size);
  const std::size_t pieces = piece_count(size, team.size());
  std::atomic<bool> whole = true;
  team.run(pieces, [&](std::size_t piece) {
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

std::string read_bytes(const std::string& path, const Location& asked_at) {
  return read_bytes(open_to_read(path, asked_at).get(), path, asked_at);
}

std::string read_bytes(std::FILE* stream, const std::string& name, const Location& asked_at) {
  std::string bytes;
  std::array<char, BUFSIZ> block{};
  // A terminal gives its end only once, so a short read is the last.
  for (std::size_t count = block.size(); count == block.size();) {
    count = std::fread(block.data(), 1, block.size(), stream);
    bytes.append(block.data(), count);
  }
  if (std::ferror(stream) != 0) {
    throw disk_failure("read", name, asked_at);
  }
  return bytes;
}

Buffer<char> read_large_file(const std::string& path, const Location& asked_at, const Team& team) {
  const Stream stream = open_to_read(path, asked_at);
  Buffer<char> bytes = read_in_pieces(stream.get(), team);
  const std::string rest = read_bytes(stream.get(), path, asked_at);
  std::ranges::copy(rest, bytes.extend(rest.size()));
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
