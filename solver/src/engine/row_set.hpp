#pragma once

#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <span>

#include "udl/kernel/database.hpp"

namespace udl {

/// Hashes and compares spans by their elements.
struct SpanByValue {
  std::size_t operator()(const auto& span) const {
    return boost::hash_range(span.begin(), span.end());
  }
  bool operator()(const auto& left, const auto& right) const {
    return std::ranges::equal(left, right);
  }
};

/// Looks rows up by value. It points into the Rows that it is given, which must stay as they are.
class RowSet {
 public:
  void add(const Rows& rows) {
    rows_.reserve(rows_.size() + rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      rows_.insert(rows[row]);
    }
  }

  /// Returns whether it is new.
  bool insert(std::span<const Symbol> row) { return rows_.insert(row).second; }
  [[nodiscard]] bool contains(std::span<const Symbol> row) const { return rows_.contains(row); }

 private:
  boost::unordered_flat_set<std::span<const Symbol>, SpanByValue, SpanByValue> rows_;
};

}  // namespace udl
