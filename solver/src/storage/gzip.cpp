#include "solver/src/storage/gzip.hpp"

#include <fmt/format.h>
#include <strings.h>
#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>

#include "udl/kernel/error.hpp"

namespace udl::storage {
namespace {

constexpr int gzip_window_bits = MAX_WBITS + 16;
constexpr uInt zlib_block = 1U << 18U;
// Tables shrink to a tenth or so. A file made to exhaust memory shrinks to a thousandth.
constexpr std::size_t most_expansion = 100;
constexpr std::size_t mebibytes_at_any_expansion = 256;

/// Lets `step` take from `input` and add a block at most to `output`. Returns zlib's status.
int pump(z_stream& stream, std::string_view& input, Buffer<char>& output, const auto& step) {
  const auto offered = static_cast<uInt>(std::min<std::size_t>(input.size(), zlib_block));
  stream.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(input.data()));
  stream.avail_in = offered;
  stream.next_out = reinterpret_cast<Bytef*>(output.extend(zlib_block));
  stream.avail_out = zlib_block;
  const int status = step(&stream, offered == input.size() ? Z_FINISH : Z_NO_FLUSH);
  input.remove_prefix(offered - stream.avail_in);
  output.resize(output.size() - stream.avail_out);
  return status;
}

}  // namespace

bool is_named_gzip(std::string_view path) {
  return path.size() >= 3 && strncasecmp(&path[path.size() - 3], ".gz", 3) == 0;
}

bool is_gzip(std::string_view path, std::string_view bytes) {
  constexpr std::string_view magic = "\x1F\x8B";
  return bytes.starts_with(magic) || (magic.starts_with(bytes) && is_named_gzip(path));
}

Buffer<char> gunzip(const std::string& path, std::string_view bytes, const Limits& limits) {
  z_stream stream{};
  if (inflateInit2(&stream, gzip_window_bits) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  const std::string work = "unpacking " + path;
  Buffer<char> text;
  std::size_t lines = 0;
  for (std::string_view rest = bytes;;) {
    const std::size_t before = text.size();
    const int status =
        pump(stream, rest, text, [](z_stream* it, int) { return inflate(it, Z_NO_FLUSH); });
    if (status != Z_OK && status != Z_STREAM_END) {
      throw InputError(fmt::format("cannot unpack {}: {}", path,
                                   stream.msg != nullptr ? stream.msg : "it is cut short"));
    }
    lines += static_cast<std::size_t>(std::count(text.begin() + before, text.end(), '\n'));
    limits.check_rows(lines, work);
    limits.check_time(work);
    if (text.size() > std::max(mebibytes_at_any_expansion << 20U,
                               most_expansion * (bytes.size() - rest.size()))) {
      throw LimitReached(Limit::Size,
                         fmt::format("{} grew past the limit of {} MiB and {} times its packed "
                                     "size; unpack it with gunzip first",
                                     work, mebibytes_at_any_expansion, most_expansion));
    }
    if (status == Z_STREAM_END) {
      // Another member may follow, or the zeros that fill a tape's block.
      if (rest.find_first_not_of('\0') == std::string_view::npos) {
        return text;
      }
      inflateReset(&stream);
    }
  }
}

std::string gzip(std::string_view bytes) {
  z_stream stream{};
  if (deflateInit2(&stream, Z_DEFAULT_COMPRESSION, Z_DEFLATED, gzip_window_bits, MAX_MEM_LEVEL,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, deflateEnd);
  Buffer<char> packed;
  while (pump(stream, bytes, packed, deflate) != Z_STREAM_END) {
  }
  return {packed.begin(), packed.end()};
}

}  // namespace udl::storage
