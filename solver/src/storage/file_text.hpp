// The text of a file, which may be large: threads share the reading, and it is copied only to be
// unpacked, converted or shown in a message.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/error.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::storage {

class FileText {
 public:
  /// Unpacks and decodes the bytes of the file at `path`.
  FileText(std::string path, Buffer<char> bytes, const std::string& encoding, const Limits& limits,
           std::vector<Diagnostic>& warnings, std::size_t threads);

  [[nodiscard]] std::string_view view() const { return {bytes_.begin() + start_, bytes_.end()}; }
  /// Whether it is read as UTF-8, although the encoding that was named gives another text.
  [[nodiscard]] bool is_ambiguous() const { return ambiguous_; }
  /// Copies the text.
  [[nodiscard]] Location at(std::size_t offset) const;
  /// Cuts the text from `start` at line breaks, into at most `most` pieces that are each worth a
  /// thread. Returns where they start, and where the last ends.
  [[nodiscard]] std::vector<std::size_t> pieces(std::size_t start, std::size_t most) const;

 private:
  std::string path_;
  Buffer<char> bytes_;
  /// Past a UTF-8 byte-order mark, which spreadsheets write and which is not worth a copy.
  std::size_t start_ = 0;
  bool ambiguous_ = false;
};

}  // namespace udl::storage
