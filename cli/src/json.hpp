// Writes JSON as it goes, because a result can have millions of answers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "solver/src/threads/callback.hpp"
#include "udl/kernel/term.hpp"

namespace udl::cli {

/// Prints to standard output, and ends the line when the outermost object closes.
class Json {
 public:
  /// Writes the values from `begin` up to `end`. Several threads may call it at once.
  using WriteValues = Callback<void(Json& json, std::size_t begin, std::size_t end)>;

  Json& open_object();
  Json& close_object();
  Json& open_array();
  Json& close_array();
  Json& key(std::string_view name);

  Json& string(std::string_view text);
  Json& number(std::uint64_t value);
  Json& boolean(bool value);
  Json& null();
  Json& strings(std::span<const std::string> texts);
  /// An array of strings in source syntax.
  Json& terms(const Store& store, std::span<const Term> terms);
  /// Adds the values below `count` to the open array.
  Json& values(std::size_t count, std::size_t threads, WriteValues write);

 private:
  void put(std::string_view text);
  Json& value(std::string_view text);
  Json& open(std::string_view bracket);
  Json& close(std::string_view bracket);

  /// Takes the text in place of standard output.
  std::string* block_ = nullptr;
  std::string quoted_;
  std::size_t depth_ = 0;
  bool needs_comma_ = false;
};

}  // namespace udl::cli
