// Splits a certificate at line ends and spaces.
#include "kernel/src/checker/lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

namespace udl::checker {

bool Lines::next_line() {
  if (!line_is_done()) {
    throw std::invalid_argument(fmt::format("the line has too many words, from `{}` on", peek()));
  }
  const std::string_view text = source_->text;
  while (rest_.empty() && next_ < text.size()) {
    start_ = next_;
    const std::size_t end = std::min(text.find('\n', start_), text.size());
    next_ = end + 1;
    rest_ = text.substr(start_, end - start_);
    if (rest_.ends_with('\r')) {
      rest_.remove_suffix(1);
    }
    skip(0);
  }
  return !rest_.empty();
}

std::string_view Lines::word() {
  const std::string_view found = peek();
  if (found.empty()) {
    throw std::invalid_argument("the line is cut short");
  }
  skip(found.size());
  return found;
}

void Lines::expect(std::string_view wanted) {
  if (peek() != wanted) {
    throw std::invalid_argument(
        fmt::format("expected `{}`; found {}", wanted,
                    line_is_done() ? "the end of the line" : fmt::format("`{}`", peek())));
  }
  skip(wanted.size());
}

std::string_view Lines::rest() { return std::exchange(rest_, {}); }

void Lines::skip(std::size_t count) {
  rest_.remove_prefix(std::min(rest_.find_first_not_of(' ', count), rest_.size()));
}

}  // namespace udl::checker
