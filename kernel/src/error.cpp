#include "udl/kernel/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <utility>

#include "kernel/internal/spelling.hpp"

namespace udl {
namespace {

/// The line around a location, split there.
struct SplitLine {
  std::string_view before;
  std::string_view after;
};

SplitLine line_at(const Location& location) {
  const std::string_view text = location.source->text;
  const std::size_t offset = std::min(location.offset, text.size());
  std::string_view before = text.substr(0, offset);
  before.remove_prefix(before.find_last_of("\r\n") + 1);
  if (before.starts_with(byte_order_mark)) {
    before.remove_prefix(byte_order_mark.size());
  }
  const std::string_view after = text.substr(offset);
  return {before, after.substr(0, after.find_first_of("\r\n"))};
}

std::size_t count_characters(std::string_view text) {
  return text.size() - static_cast<std::size_t>(std::ranges::count_if(text, continues_character));
}

/// Control characters and broken UTF-8 would garble a terminal.
std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const std::size_t length = character_length(text);
    const bool control = (static_cast<unsigned char>(text[0]) < ' ' && text[0] != '\t');
    shown += length == 0 || control ? "?" : text.substr(0, length);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return shown;
}

/// The line, cut to a screen's width around the place, and a caret under the place.
std::string excerpt(const Location& location) {
  constexpr std::size_t reach = 100;
  auto [before, after] = line_at(location);
  std::string head;
  if (before.size() > reach) {
    head = "...";
    before.remove_prefix(before.size() - reach);
    while (!before.empty() && continues_character(before[0])) {
      before.remove_prefix(1);
    }
  }
  head += printable(before);
  std::size_t shown = std::min(after.size(), reach);
  while (shown > 0 && shown < after.size() && continues_character(after[shown])) {
    --shown;
  }
  std::string padding;
  for (const char byte : head) {
    if (!continues_character(byte)) {
      padding += byte == '\t' ? '\t' : ' ';
    }
  }
  return fmt::format("{}{}{}\n{}^", head, printable(after.substr(0, shown)),
                     shown < after.size() ? "..." : "", padding);
}

std::string_view name_of(Severity severity) {
  if (severity == Severity::Error) {
    return "error";
  }
  return severity == Severity::Warning ? "warning" : "note";
}

std::string render(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) {
    text += (text.empty() ? "" : "\n") + to_string(diagnostic);
  }
  return text;
}

}  // namespace

std::size_t Location::line() const {
  if (!source) {
    return 0;
  }
  const std::string& text = source->text;
  std::size_t line = 1;
  for (std::size_t at = 0; at < std::min(offset, text.size()); ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) {
      ++line;
    }
  }
  return line;
}

std::size_t Location::column() const {
  return source ? count_characters(line_at(*this).before) + 1 : 0;
}

std::string to_string(const Diagnostic& diagnostic) {
  const Location& place = diagnostic.location;
  if (!place.source) {
    return fmt::format("{}: {}", name_of(diagnostic.severity), diagnostic.message);
  }
  return fmt::format("{}:{}:{}: {}: {}\n{}", place.source->name, place.line(), place.column(),
                     name_of(diagnostic.severity), diagnostic.message, excerpt(place));
}

Error::Error(std::vector<Diagnostic> diagnostics)
    : std::runtime_error(render(diagnostics)),
      diagnostics_(std::make_shared<const std::vector<Diagnostic>>(std::move(diagnostics))) {}

Error::Error(std::string message, Location location)
    : Error(std::vector{Diagnostic{Severity::Error, std::move(location), std::move(message)}}) {}

LimitReached::LimitReached(Limit limit, std::string message, Location location)
    : Error(std::move(message), std::move(location)), limit_(limit) {}

}  // namespace udl
