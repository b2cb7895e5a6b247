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

struct Converted {
  std::string text;
  /// Whether all the bytes were valid. If not, `text` ends at the first that is not.
  bool whole;
};

Converted convert(std::string_view bytes, const char* from, const char* to) {
  iconv_t converter = iconv_open(to, from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) {
    throw InputError(fmt::format("this system cannot convert {} to {}", from, to));
  }
  const std::unique_ptr<void, int (*)(iconv_t)> closer(converter, iconv_close);
  constexpr std::size_t longest_character = 4;
  std::string text(bytes.size() * longest_character, '\0');
  char* input = const_cast<char*>(bytes.data());
  char* output = text.data();
  std::size_t input_left = bytes.size();
  std::size_t output_left = text.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  text.resize(text.size() - output_left);
  return {std::move(text), input_left == 0};
}

/// A place for a message that shows only the readable part of the line.
Location end_of(const std::string& name, std::string readable) {
  const std::size_t offset = readable.size();
  return {std::make_shared<const Source>(Source{name, std::move(readable)}), offset};
}

std::string to_utf8(const std::string& name, std::string_view bytes, const char* encoding) {
  auto [text, whole] = convert(bytes, encoding, "UTF-8");
  if (!whole) {
    throw InputError(fmt::format("the text breaks off here: the next bytes are not {}", encoding),
                     end_of(name, std::move(text)));
  }
  return std::move(text);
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

void decode_unmarked(Source& source, std::vector<Diagnostic>& warnings) {
  if (source.text.find('\0') != std::string::npos) {
    throw InputError(
        fmt::format("{} holds a NUL byte, as a workbook or UTF-16 without a byte-order mark does; "
                    "save it as UTF-8 text",
                    source.name));
  }
  const std::size_t valid = utf8_length(source.text);
  if (valid == source.text.size()) {
    return;
  }
  if (is_mostly_utf8(source.text)) {
    throw InputError("the next byte is not UTF-8, although other text of the file is",
                     end_of(source.name, source.text.substr(0, valid)));
  }
  const char* const legacy = "WINDOWS-1252";
  const std::string_view bytes = source.text;
  const auto line = bytes.substr(0, bytes.find_first_of("\r\n", valid));
  Location place = end_of(source.name, to_utf8(source.name, line, legacy));
  place.offset = to_utf8(source.name, line.substr(0, valid), legacy).size();
  warnings.push_back({Severity::Warning, std::move(place),
                      "the file is not UTF-8, so it is read as Windows-1252"});
  source.text = to_utf8(source.name, bytes, legacy);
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

// Each mark of a wide encoding has a byte that UTF-8 never does.
bool is_decoded(std::string_view bytes) {
  const auto has = [&](char byte) { return bytes.find(byte) != std::string_view::npos; };
  return !bytes.starts_with(byte_order_mark) && (has('\n') || !has('\r')) && !has('\0') &&
         utf8_length(bytes) == bytes.size();
}

Source decode(Source bytes, std::vector<Diagnostic>& warnings) {
  std::string& text = bytes.text;
  const auto* const mark = std::find_if(wide_marks.begin(), wide_marks.end(),
                                        [&](const Mark& it) { return text.starts_with(it.bytes); });
  if (mark != wide_marks.end()) {
    text = to_utf8(bytes.name, std::string_view(text).substr(mark->bytes.size()), mark->encoding);
  } else if (text.starts_with(byte_order_mark)) {
    text.erase(0, byte_order_mark.size());
    if (const std::size_t valid = utf8_length(text); valid != text.size()) {
      throw InputError("the file is marked as UTF-8, but the next bytes are not",
                       end_of(bytes.name, text.substr(0, valid)));
    }
  } else {
    decode_unmarked(bytes, warnings);
  }
  // Spreadsheets on a Mac can end lines with a carriage return alone.
  if (text.find('\n') == std::string::npos) {
    std::replace(text.begin(), text.end(), '\r', '\n');
  }
  return bytes;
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
  std::string wide = convert(lower, "UTF-8", "WCHAR_T").text;
  for (std::size_t at = 0; at < wide.size(); at += sizeof(std::wint_t)) {
    std::wint_t letter = 0;
    std::memcpy(&letter, &wide[at], sizeof letter);
    letter = towlower_l(letter, unicode);
    std::memcpy(&wide[at], &letter, sizeof letter);
  }
  return convert(wide, "WCHAR_T", "UTF-8").text;
}

}  // namespace udl::storage
