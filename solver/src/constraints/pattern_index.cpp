#include "solver/src/constraints/pattern_index.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>

namespace udl::constraints {

struct PatternIndex::Column {
  boost::unordered_flat_map<Term, std::vector<std::uint32_t>> rows_with;
  std::vector<std::uint32_t> open;

  [[nodiscard]] std::span<const std::uint32_t> exactly(Term constant) const {
    const auto found = rows_with.find(constant);
    return found == rows_with.end() ? std::span<const std::uint32_t>{} : found->second;
  }
};

PatternIndex::PatternIndex(std::size_t columns) : columns_(columns) {}
PatternIndex::PatternIndex(PatternIndex&& other) noexcept = default;
PatternIndex& PatternIndex::operator=(PatternIndex&& other) noexcept = default;
PatternIndex::~PatternIndex() = default;

void PatternIndex::add(std::span<const Term> row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    (is_constant(row[i]) ? columns_[i].rows_with[row[i]] : columns_[i].open).push_back(rows_);
  }
  ++rows_;
}

std::size_t PatternIndex::count(std::size_t column, Term constant) const {
  return columns_[column].exactly(constant).size();
}

PatternIndex::Matches PatternIndex::matching(std::span<const Term> query, Unknown unknown) const {
  Matches matches;
  matches.rows_ = rows_;
  const auto size = [](const Matches::Allowed& rows) {
    return rows.exactly.size() + rows.open.size();
  };
  for (std::size_t i = 0; i < query.size(); ++i) {
    if (is_constant(query[i]) || unknown == Unknown::UnnamedConstant) {
      const Matches::Allowed allowed{columns_[i].exactly(query[i]), columns_[i].open};
      if (size(allowed) < rows_) {
        matches.columns_.push_back(allowed);
      }
    }
  }
  std::sort(matches.columns_.begin(), matches.columns_.end(),
            [&](const auto& a, const auto& b) { return size(a) < size(b); });
  return matches;
}

std::optional<std::size_t> PatternIndex::Matches::from(std::size_t row) const {
  const auto first_of = [&](std::span<const std::uint32_t> rows) {
    const auto found = std::lower_bound(rows.begin(), rows.end(), row);
    return found == rows.end() ? rows_ : std::size_t{*found};
  };
  // Leapfrog: each column skips to its next row, until all agree.
  for (std::size_t agreeing = 0, i = 0; agreeing < columns_.size() && row < rows_; ++i) {
    const Allowed& allowed = columns_[i % columns_.size()];
    const std::size_t next = std::min(first_of(allowed.exactly), first_of(allowed.open));
    agreeing = next == row ? agreeing + 1 : 1;
    row = next;
  }
  return row < rows_ ? std::optional(row) : std::nullopt;
}

}  // namespace udl::constraints
