#include "udl/kernel/error.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string_view>
#include <utility>

#include "kernel/internal/spelling.hpp"

namespace udl {
namespace {

/// A line and a column, both from 1.
struct Position {
  std::size_t line = 1;
  std::size_t column = 1;
};

/// Where one gets by reading from the byte `begin`, which is at `position`, up to `end`.
Position advanced(Position position, const std::string& text, std::size_t begin, std::size_t end) {
  if (begin == 0 && text.starts_with(byte_order_mark)) {
    begin = byte_order_mark.size();
  }
  for (std::size_t at = begin; at < end; ++at) {
    if (text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n')) {
      position = {position.line + 1, 1};
    } else if (!continues_character(text[at])) {
      ++position.column;
    }
  }
  return position;
}

// An explanation or a list of warnings asks about every rule of a file. So each thread keeps the
// positions at regular offsets of the long sources that it has been asked about.
Position position_of(const Location& location) {
  constexpr std::size_t stride = 256;
  struct Landmarks {
    std::weak_ptr<const Source> source;
    std::vector<Position> positions;
  };
  thread_local std::map<const Source*, Landmarks> known;

  const std::string& text = location.source->text;
  const std::size_t offset = std::min(location.offset, text.size());
  if (offset < stride) {
    return advanced({}, text, 0, offset);
  }
  const auto entry = known.find(location.source.get());
  if (entry == known.end() || entry->second.source.expired()) {
    std::erase_if(known, [](const auto& each) { return each.second.source.expired(); });
    known[location.source.get()] = {location.source, {Position{}}};
  }
  std::vector<Position>& positions = known.at(location.source.get()).positions;
  while (positions.size() <= offset / stride) {
    const std::size_t end = positions.size() * stride;
    positions.push_back(advanced(positions.back(), text, end - stride, end));
  }
  return advanced(positions[offset / stride], text, offset - (offset % stride), offset);
}

/// The line around a location, split there.
struct SplitLine {
  std::string_view before;
  std::string_view after;
};

/// Neither side has more than `most` bytes.
SplitLine line_at(const Location& location, std::size_t most) {
  const std::string_view text = location.source->text;
  const std::size_t offset = std::min(location.offset, text.size());
  std::string_view before = text.substr(0, offset);
  if (before.starts_with(byte_order_mark)) {
    before.remove_prefix(byte_order_mark.size());
  }
  before.remove_prefix(before.size() - std::min(before.size(), most));
  before.remove_prefix(before.find_last_of("\r\n") + 1);
  const std::string_view after = text.substr(offset, most);
  return {before, after.substr(0, after.find_first_of("\r\n"))};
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
  auto [before, after] = line_at(location, reach + 1);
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

std::size_t Location::line() const { return source ? position_of(*this).line : 0; }

std::size_t Location::column() const { return source ? position_of(*this).column : 0; }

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
