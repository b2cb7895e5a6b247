#include "cli/src/json.hpp"

#include <utility>

#include "cli/src/console.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {

Json& Json::open_object() { return open("{"); }
Json& Json::close_object() { return close("}"); }
Json& Json::open_array() { return open("["); }
Json& Json::close_array() { return close("]"); }

Json& Json::key(std::string_view name) {
  string(name);
  put(": ");
  needs_comma_ = false;
  return *this;
}

// The language's strings are JSON's, so the printer's quoting serves both.
Json& Json::string(std::string_view text) {
  separate();
  if (text_ != nullptr) {
    append_quoted(*text_, text);
  } else {
    std::string quoted;
    append_quoted(quoted, text);
    print(quoted);
  }
  return *this;
}

Json& Json::number(std::uint64_t value) { return this->value(std::to_string(value)); }
Json& Json::boolean(bool value) { return this->value(value ? "true" : "false"); }
Json& Json::null() { return value("null"); }

Json& Json::strings(std::span<const std::string> texts) {
  open_array();
  for (const std::string& text : texts) {
    string(text);
  }
  return close_array();
}

Json& Json::terms(const Store& store, std::span<const Term> terms) {
  open_array();
  for (const Term term : terms) {
    string(to_string(store, term));
  }
  return close_array();
}

Json& Json::universe(const Store& store, const Universe& universe) {
  if (!universe.is_finite()) {
    return null();
  }
  open_array();
  for (const Symbol constant : universe.constants()) {
    string(to_string(store, as_constant(constant)));
  }
  return close_array();
}

void Json::put(std::string_view text) {
  if (text_ != nullptr) {
    *text_ += text;
  } else {
    print(text);
  }
}

void Json::separate() {
  if (std::exchange(needs_comma_, true)) {
    put(", ");
  }
}

Json& Json::value(std::string_view text) {
  separate();
  put(text);
  return *this;
}

Json& Json::open(std::string_view bracket) {
  value(bracket);
  needs_comma_ = false;
  ++depth_;
  return *this;
}

Json& Json::close(std::string_view bracket) {
  put(bracket);
  needs_comma_ = --depth_ > 0;
  if (depth_ == 0 && text_ == nullptr) {
    put("\n");
  }
  return *this;
}

}  // namespace udl::cli
