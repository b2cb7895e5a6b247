// Recognises the encodings that editors and spreadsheets save, and leaves converting to iconv.
#include "solver/src/storage/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <cstdint>
#include <cstring>
#include <cwctype>
#include <memory>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/threads/threads.hpp"

namespace udl::storage {
namespace {

using namespace std::string_view_literals;

struct Mark {
  std::string_view bytes;
  const char* encoding;
};

// The mark of UTF-32LE starts with that of UTF-16LE, so it comes first.
constexpr std::array wide_marks{Mark{"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                Mark{"\0\0\xFE\xFF"sv, "UTF-32BE"}, Mark{"\xFF\xFE"sv, "UTF-16LE"},
                                Mark{"\xFE\xFF"sv, "UTF-16BE"}};

std::string_view view_of(const Buffer<char>& bytes) { return {bytes.begin(), bytes.end()}; }

struct Converted {
  Buffer<char> text{};
  /// Whether all the bytes were valid. If not, `text` ends at the first that is not.
  bool whole = false;
};

Converted convert(std::string_view bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(
        fmt::format("this system knows no encoding {}; 'iconv -l' lists those it does", from));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  constexpr std::size_t longest_character = 4;
  Converted converted;
  char* input = const_cast<char*>(bytes.data());
  std::size_t input_left = bytes.size();
  std::size_t output_left = (bytes.size() + 1) * longest_character;
  char* output = converted.text.extend(output_left);
  iconv(converter, &input, &input_left, &output, &output_left);
  // Windows-1255 and 1258 hold a letter back, in case an accent follows.
  iconv(converter, nullptr, nullptr, &output, &output_left);
  converted.text.resize(converted.text.size() - output_left);
  converted.whole = input_left == 0;
  return converted;
}

/// A place for a message that shows only the readable part of the line.
Location end_of(const std::string& name, std::string_view readable) {
  return {std::make_shared<const Source>(Source{name, std::string(readable)}), readable.size()};
}

Buffer<char> to_utf8(const std::string& name, std::string_view bytes, const char* encoding) {
  Converted converted = convert(bytes, encoding, "UTF-8");
  if (!converted.whole) {
    throw InputError(fmt::format("the text breaks off here: the next bytes are not {}", encoding),
                     end_of(name, view_of(converted.text)));
  }
  return std::move(converted.text);
}

/// What one pass over the bytes tells.
struct Survey {
  /// The length of the longest start that is UTF-8.
  std::size_t valid = 0;
  bool has_nul = false;
};

Survey survey(std::string_view bytes, std::size_t threads) {
  std::vector<Survey> pieces(piece_count(bytes.size(), threads));
  const auto start_of = [&](std::size_t piece) {
    std::size_t at = bytes.size() * piece / pieces.size();
    while (piece > 0 && at < bytes.size() && continues_character(bytes[at])) {
      ++at;
    }
    return at;
  };
  run_in_parallel(pieces.size(), [&](std::size_t piece) {
    const std::size_t start = start_of(piece);
    const std::string_view part = bytes.substr(start, start_of(piece + 1) - start);
    const std::size_t valid = utf8_length(part);
    pieces[piece] = {valid == part.size() ? bytes.size() : start + valid,
                     part.find('\0') != std::string_view::npos};
  });
  return {std::ranges::min(pieces, {}, &Survey::valid).valid,
          std::ranges::any_of(pieces, &Survey::has_nul)};
}

/// ISO 2022, and UTF-16 in some scripts, pass for ASCII but for their control characters.
bool is_ascii_with_controls(std::string_view bytes) {
  return std::ranges::none_of(bytes, [](char it) { return (it & 0x80) != 0; }) &&
         std::ranges::any_of(bytes, [](char it) { return it < '\t' || (it > '\r' && it < ' '); });
}

/// Windows-1252 text seldom looks like UTF-8, so such a file is UTF-8 with some bytes gone wrong.
bool is_mostly_utf8(std::string_view bytes) {
  std::ptrdiff_t balance = 0;
  while (!bytes.empty()) {
    const std::size_t length = character_length(bytes);
    balance += (length > 1 ? 1 : 0) - (length == 0 ? 1 : 0);
    bytes.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return balance >= 0;
}

/// For bytes that are not UTF-8, where nothing says what they are.
Buffer<char> guess_encoding(const std::string& name, std::string_view bytes, Survey found,
                            std::vector<Diagnostic>& warnings) {
  if (found.has_nul) {
    throw InputError(
        fmt::format("{} holds a NUL byte, as a workbook or UTF-16 without a byte-order mark does; "
                    "save it as UTF-8 text, or name its encoding with --encoding",
                    name));
  }
  const std::string_view readable = bytes.substr(0, found.valid);
  if (is_mostly_utf8(bytes)) {
    throw InputError(
        "the next byte is not UTF-8, although other text of the file is; if the file has another "
        "encoding, name it with --encoding",
        end_of(name, readable));
  }
  const char* const legacy = "WINDOWS-1252";
  Converted converted = convert(bytes, legacy, "UTF-8");
  const std::string_view text = view_of(converted.text);
  if (!converted.whole) {
    throw InputError(
        "the next byte is not UTF-8 and not WINDOWS-1252; name the encoding with --encoding",
        end_of(name, text));
  }
  const std::size_t offset = convert(readable, legacy, "UTF-8").text.size();
  Location place = end_of(name, text.substr(0, text.find_first_of("\r\n", offset)));
  place.offset = offset;
  warnings.push_back(
      {Severity::Warning, std::move(place),
       "the file is not UTF-8, so it is read as Windows-1252; --encoding names another code page"});
  return std::move(converted.text);
}

}  // namespace

std::size_t utf8_length(std::string_view bytes) {
  constexpr std::uint64_t high_bits = 0x8080808080808080;
  std::size_t at = 0;
  while (at < bytes.size()) {
    std::uint64_t word = high_bits;
    if (bytes.size() - at >= sizeof word) {
      std::memcpy(&word, bytes.data() + at, sizeof word);
    }
    if ((word & high_bits) == 0) {
      at += sizeof word;
    } else if (const std::size_t length = character_length(bytes.substr(at)); length != 0) {
      at += length;
    } else {
      break;
    }
  }
  return at;
}

void check_encoding(const std::string& encoding) {
  // After a slash come iconv's options, with which it drops or replaces characters.
  if (encoding.find('/') != std::string::npos) {
    throw InputError(fmt::format("{} is not the name of an encoding", encoding));
  }
  if (!encoding.empty()) {
    convert({}, encoding.c_str(), "UTF-8");
  }
}

Decoded decode(const std::string& name, Buffer<char>& bytes, const std::string& encoding,
               std::vector<Diagnostic>& warnings, std::size_t threads) {
  check_encoding(encoding);
  const std::string_view raw = view_of(bytes);
  const Survey found = survey(raw, threads);
  const bool is_utf8 = found.valid == raw.size() && !found.has_nul;
  const auto* const mark =
      std::ranges::find_if(wide_marks, [&](const Mark& it) { return raw.starts_with(it.bytes); });
  Decoded decoded;
  if (mark != wide_marks.end()) {
    bytes = to_utf8(name, raw.substr(mark->bytes.size()), mark->encoding);
  } else if (raw.starts_with(byte_order_mark)) {
    decoded.start = byte_order_mark.size();
    if (found.valid != raw.size()) {
      throw InputError("the file is marked as UTF-8, but the next bytes are not",
                       end_of(name, raw.substr(0, found.valid).substr(decoded.start)));
    }
  } else if (encoding.empty()) {
    if (!is_utf8) {
      bytes = guess_encoding(name, raw, found, warnings);
    }
  } else if (!is_utf8 || is_ascii_with_controls(raw)) {
    bytes = to_utf8(name, raw, encoding.c_str());
  } else {
    const Converted other = convert(raw, encoding.c_str(), "UTF-8");
    decoded.ambiguous = other.whole && view_of(other.text) != raw;
  }
  // Spreadsheets on a Mac can end lines with a carriage return alone.
  if (view_of(bytes).find('\n') == std::string_view::npos) {
    std::ranges::replace(bytes, '\r', '\n');
  }
  return decoded;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  bool ascii = true;
  for (char& byte : lower) {
    ascii = ascii && (byte & 0x80) == 0;
    if (byte >= 'A' && byte <= 'Z') {
      byte = static_cast<char>(byte - 'A' + 'a');
    }
  }
  if (ascii) {
    return lower;
  }
  static const locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", locale_t{});
  if (unicode == locale_t{}) {
    return lower;
  }
  Buffer<char> wide = convert(lower, "UTF-8", "WCHAR_T").text;
  for (std::size_t at = 0; at < wide.size(); at += sizeof(std::wint_t)) {
    std::wint_t letter = 0;
    std::memcpy(&letter, &wide[at], sizeof letter);
    letter = towlower_l(letter, unicode);
    std::memcpy(&wide[at], &letter, sizeof letter);
  }
  return std::string(view_of(convert(view_of(wide), "WCHAR_T", "UTF-8").text));
}

}  // namespace udl::storage
