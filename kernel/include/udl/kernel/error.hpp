// The library never prints or exits: it throws these, and returns warnings as values.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace udl {

/// A text to read, and the name that messages give it.
struct Source {
  std::string name;
  std::string text;
};

/// A byte of a source. Without a source it is nowhere.
struct Location {
  std::shared_ptr<const Source> source{};
  std::size_t offset = 0;

  /// Both count from 1, the column in characters. Both are 0 for nowhere.
  [[nodiscard]] std::size_t line() const;
  [[nodiscard]] std::size_t column() const;
};

enum class Severity : std::uint8_t { Error, Warning, Note };

struct Diagnostic {
  Severity severity = Severity::Error;
  Location location{};
  std::string message{};
};

/// `file:line:column: severity: message`, the source line and a caret, without a last newline.
std::string to_string(const Diagnostic& diagnostic);

/// `what()` holds all the diagnostics, ready to show.
class Error : public std::runtime_error {
 public:
  explicit Error(std::vector<Diagnostic> diagnostics);
  explicit Error(std::string message, Location location = {});

  [[nodiscard]] const std::vector<Diagnostic>& diagnostics() const { return *diagnostics_; }

 private:
  std::shared_ptr<const std::vector<Diagnostic>> diagnostics_;
};

/// The input is wrong, or cannot be read or written.
class InputError : public Error {
 public:
  using Error::Error;
};

enum class Limit : std::uint8_t { Nesting, Size, Rows, Time, InfiniteAnswers, Interrupt };

/// The work was stopped, and says nothing about the result.
class LimitReached : public Error {
 public:
  LimitReached(Limit limit, std::string message, Location location = {});

  [[nodiscard]] Limit limit() const { return limit_; }

 private:
  Limit limit_;
};

}  // namespace udl
