// A certificate as lines of words. The reader knows where it is, so a fault can be pointed at.
#pragma once

#include <cstddef>
#include <memory>
#include <string_view>
#include <utility>

#include "udl/kernel/error.hpp"

namespace udl::checker {

/// What does not fit throws std::invalid_argument.
class Lines {
 public:
  explicit Lines(std::shared_ptr<const Source> source) : source_(std::move(source)) {}

  /// Moves to the next line that has a word, once the current one is used up. False at the end.
  bool next_line();
  [[nodiscard]] bool line_is_done() const { return rest_.empty(); }
  /// The next word of the line, left in place. Empty if there is none.
  [[nodiscard]] std::string_view peek() const { return rest_.substr(0, rest_.find(' ')); }
  std::string_view word();
  void expect(std::string_view wanted);
  /// All that is left of the line.
  std::string_view rest();

  /// The start of the current line.
  [[nodiscard]] Location location() const { return {source_, start_}; }

 private:
  void skip(std::size_t count);

  std::shared_ptr<const Source> source_;
  std::size_t start_ = 0;
  std::size_t next_ = 0;
  std::string_view rest_;
};

}  // namespace udl::checker
