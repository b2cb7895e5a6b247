#include "solver/src/constraints/pattern_index.hpp"

#include <boost/unordered/unordered_flat_map.hpp>

#include <algorithm>
#include <bit>

namespace udl::constraints {
namespace {

constexpr std::size_t rows_per_block = 64;
constexpr std::uint64_t all_rows = ~std::uint64_t{0};

}  // namespace

/// A bit set without its empty words: short for a rare constant, and quick for a frequent one.
struct PatternIndex::RowSet {
  struct Block {
    std::size_t number;
    std::uint64_t rows;
  };
  static constexpr Block no_block{SIZE_MAX, 0};

  std::vector<Block> blocks;
  std::size_t size = 0;

  void add(std::size_t row) {
    if (blocks.empty() || blocks.back().number != row / rows_per_block) {
      blocks.push_back({row / rows_per_block, 0});
    }
    blocks.back().rows |= std::uint64_t{1} << (row % rows_per_block);
    ++size;
  }

  [[nodiscard]] Block first_from(std::size_t number) const {
    if (number < blocks.size() && blocks[number].number == number) {
      return blocks[number];
    }
    const auto found = std::partition_point(
        blocks.begin(), blocks.end(), [&](const Block& block) { return block.number < number; });
    return found == blocks.end() ? no_block : *found;
  }
};

struct PatternIndex::Column {
  boost::unordered_flat_map<Term, RowSet> rows_with;
  RowSet open;

  [[nodiscard]] const RowSet* exactly(Term constant) const {
    const auto found = rows_with.find(constant);
    return found == rows_with.end() ? nullptr : &found->second;
  }
};

PatternIndex::PatternIndex(std::size_t columns) : columns_(columns) {}
PatternIndex::PatternIndex(PatternIndex&& other) noexcept = default;
PatternIndex& PatternIndex::operator=(PatternIndex&& other) noexcept = default;
PatternIndex::~PatternIndex() = default;

void PatternIndex::add(std::span<const Term> row) {
  for (std::size_t i = 0; i < row.size(); ++i) {
    (is_constant(row[i]) ? columns_[i].rows_with[row[i]] : columns_[i].open).add(rows_);
  }
  ++rows_;
}

std::size_t PatternIndex::count(std::size_t column, Term constant) const {
  const RowSet* const rows = columns_[column].exactly(constant);
  return rows == nullptr ? 0 : rows->size;
}

PatternIndex::Matches PatternIndex::matching(std::span<const Term> query, Unknown unknown) const {
  Matches matches;
  matches.rows_ = rows_;
  for (std::size_t i = 0; i < query.size(); ++i) {
    if (is_variable(query[i]) && unknown == Unknown::AnyConstant) {
      continue;
    }
    const RowSet* const exactly = columns_[i].exactly(query[i]);
    const std::size_t size = (exactly == nullptr ? 0 : exactly->size) + columns_[i].open.size;
    if (size < rows_) {
      matches.columns_.push_back({exactly, &columns_[i].open, size});
    }
  }
  std::sort(matches.columns_.begin(), matches.columns_.end(),
            [](const auto& a, const auto& b) { return a.size < b.size; });
  return matches;
}

std::optional<std::size_t> PatternIndex::Matches::from(std::size_t row) const {
  using Block = RowSet::Block;
  // Leapfrog: each column skips to its next block, until all have a row of one block in common.
  Block common{row / rows_per_block, all_rows << (row % rows_per_block)};
  for (std::size_t agreeing = 0, i = 0; agreeing < columns_.size(); i = (i + 1) % columns_.size()) {
    const auto& [exactly, open, size] = columns_[i];
    const Block a = exactly == nullptr ? RowSet::no_block : exactly->first_from(common.number);
    const Block b = open->first_from(common.number);
    const std::size_t next = std::min(a.number, b.number);
    if (next == RowSet::no_block.number) {
      return std::nullopt;
    }
    if (next != common.number) {
      common = {next, all_rows};
      agreeing = 0;
    }
    common.rows &= (a.number == next ? a.rows : 0) | (b.number == next ? b.rows : 0);
    ++agreeing;
    if (common.rows == 0) {
      common = {next + 1, all_rows};
      agreeing = 0;
    }
  }
  row = common.number * rows_per_block + static_cast<std::size_t>(std::countr_zero(common.rows));
  return row < rows_ ? std::optional(row) : std::nullopt;
}

}  // namespace udl::constraints
