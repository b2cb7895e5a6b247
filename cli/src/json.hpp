// Writes JSON as it goes, because a result can have millions of answers.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "udl/kernel/universe.hpp"

namespace udl::cli {

class Json {
 public:
  /// Prints to standard output, and ends the line when the outermost object closes.
  Json() = default;
  /// Appends one value to `text`.
  explicit Json(std::string& text) : text_(&text) {}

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
  /// Its constants, or null for the open one.
  Json& universe(const Store& store, const Universe& universe);

 private:
  void put(std::string_view text);
  void separate();
  Json& value(std::string_view text);
  Json& open(std::string_view bracket);
  Json& close(std::string_view bracket);

  std::string* text_ = nullptr;
  std::size_t depth_ = 0;
  bool needs_comma_ = false;
};

}  // namespace udl::cli
