// Long results as text, in the order of their texts, without making a term of each row.
#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "udl/solver/transaction.hpp"

namespace udl {

/// Where a listing goes. What `write` throws ends it, as does a limit.
struct Output {
  /// Gets the text piece by piece, on the calling thread.
  std::function<void(std::string_view)> write{};
  /// How many threads sort the items and put them into words. The text is the same for any number.
  std::size_t threads = 1;
  Limits limits{};
};

// A format appends the text of one item, given in source syntax. Threads may call it at once.
using AnswerFormat = std::function<void(std::string& text, std::span<const std::string> literals,
                                        std::span<const Term> updates)>;
using FactFormat = std::function<void(std::string& text, std::string_view fact)>;

/// Sorts the answers, and writes them with `separator` between them.
void list_answers(const Store& store, Answers& answers, const AnswerFormat& format,
                  std::string_view separator, const Output& output);

/// Writes each fact once, with `separator` between them.
void list_facts(const Store& store, const Database& facts, const FactFormat& format,
                std::string_view separator, const Output& output);

}  // namespace udl
