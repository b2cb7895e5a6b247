// The text of a data file, which may be large: threads share the reading, and it is copied only
// to be decoded or to be shown in a message.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "kernel/internal/buffer.hpp"
#include "solver/src/threads/team.hpp"
#include "udl/kernel/error.hpp"

namespace udl::storage {

class FileText {
 public:
  /// Reads and decodes the file. `asked_at` is where a program names it, if one does.
  FileText(const std::string& path, const Location& asked_at, std::vector<Diagnostic>& warnings,
           const Team& team);

  [[nodiscard]] std::string_view view() const { return {bytes_.begin() + start_, bytes_.end()}; }
  /// Copies the text.
  [[nodiscard]] Location at(std::size_t offset) const;
  /// Cuts the text from `start` at line breaks, into at most `most` pieces that are each worth a
  /// thread. Returns where they start, and where the last ends.
  [[nodiscard]] std::vector<std::size_t> pieces(std::size_t start, std::size_t most) const;

 private:
  [[nodiscard]] bool needs_decoding(const Team& team) const;

  std::string path_;
  Buffer<char> bytes_;
  /// Past a UTF-8 byte-order mark, which spreadsheets write and which is not worth a copy.
  std::size_t start_ = 0;
};

}  // namespace udl::storage
