#include "cli/src/json.hpp"

#include "cli/src/console.hpp"
#include "cli/src/print_in_order.hpp"
#include "kernel/internal/spelling.hpp"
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
  quoted_.clear();
  append_quoted(quoted_, text);
  return value(quoted_);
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

Json& Json::values(std::size_t count, std::size_t threads, WriteValues write) {
  print_in_order(count, threads, [&](std::size_t begin, std::size_t end, std::string& block) {
    Json part = *this;
    part.block_ = &block;
    part.needs_comma_ = needs_comma_ || begin > 0;
    write(part, begin, end);
  });
  needs_comma_ = needs_comma_ || count > 0;
  return *this;
}

void Json::put(std::string_view text) {
  if (block_ == nullptr) {
    print(text);
  } else {
    *block_ += text;
  }
}

Json& Json::value(std::string_view text) {
  if (needs_comma_) {
    put(", ");
  }
  put(text);
  needs_comma_ = true;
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
  if (depth_ == 0) {
    put("\n");
  }
  return *this;
}

}  // namespace udl::cli
