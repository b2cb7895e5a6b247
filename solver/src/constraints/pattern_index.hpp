// Finds the rows that agree with some constants, where a row may leave a column open.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl::constraints {

/// What a variable in a query stands for.
enum class Unknown : std::uint8_t { AnyConstant, UnnamedConstant };

class PatternIndex {
  struct RowSet;

 public:
  /// The rows that match one query. Valid until a row is added.
  class Matches {
   public:
    /// The first one that is not before `row`.
    [[nodiscard]] std::optional<std::size_t> from(std::size_t row) const;

   private:
    friend class PatternIndex;
    /// The rows that one column allows: those with the constant, if any has it, and the open ones.
    struct Allowed {
      const RowSet* exactly;
      const RowSet* open;
      std::size_t size;
    };
    std::vector<Allowed> columns_;
    std::size_t rows_ = 0;
  };

  explicit PatternIndex(std::size_t columns);
  PatternIndex(PatternIndex&& other) noexcept;
  PatternIndex& operator=(PatternIndex&& other) noexcept;
  ~PatternIndex();

  /// Rows are numbered from 0. A variable leaves its column open.
  void add(std::span<const Term> row);
  [[nodiscard]] Matches matching(std::span<const Term> query, Unknown unknown) const;
  /// The number of rows with this constant in this column.
  [[nodiscard]] std::size_t count(std::size_t column, Term constant) const;

 private:
  struct Column;
  std::vector<Column> columns_;
  std::size_t rows_ = 0;
};

}  // namespace udl::constraints
