#include "solver/src/engine/datalog/sample.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace udl::datalog {
namespace {

/// Distinct positions below `population`, ascending, and the same on every run. By the birthday
/// bound, a few times its square root are enough to see whether rows share a key.
std::vector<std::size_t> sampled_positions(std::size_t population) {
  const auto wanted = static_cast<std::size_t>(6 * std::sqrt(static_cast<double>(population)));
  std::vector<std::size_t> positions(std::min(population, wanted));
  std::uint64_t state = population;
  for (std::size_t index = 0; index < positions.size(); ++index) {
    state = state * 6364136223846793005U + 1442695040888963407U;
    positions[index] = positions.size() == population ? index : (state >> 24U) % population;
  }
  std::sort(positions.begin(), positions.end());
  positions.erase(std::unique(positions.begin(), positions.end()), positions.end());
  return positions;
}

}  // namespace

Sample::Sample(const Rows& rows) : arity_(rows.arity()), population_(rows.size()) {
  for (const std::size_t position : sampled_positions(population_)) {
    for (const Symbol cell : rows[position]) {
      cells_.push_back(static_cast<Word>(cell));
    }
  }
}

Sample::Sample(const Table& table)
    : arity_(table.key_width() + table.layout().values.size()), population_(table.row_count()) {
  GroupId id{0, 0};
  std::size_t rows_before = 0;
  for (const std::size_t position : sampled_positions(population_)) {
    while (id.number == table.group_count(id.shard) ||
           rows_before + table.group(id).size() <= position) {
      if (id.number == table.group_count(id.shard)) {
        id = {id.shard + 1, 0};
      } else {
        rows_before += table.group(id).size();
        ++id.number;
      }
    }
    cells_.resize(cells_.size() + arity_);
    table.layout().assemble(table.key(id), table.group(id).data()[position - rows_before],
                            cells_.data() + cells_.size() - arity_);
  }
}

double Sample::fan_out(const Columns& key) {
  for (const auto& [columns, value] : known_) {
    if (columns == key) {
      return value;
    }
  }
  std::vector<std::uint64_t> codes;
  std::vector<Word> values(key.size());
  for (std::size_t row = 0; row < cells_.size(); row += arity_) {
    std::transform(key.begin(), key.end(), values.begin(),
                   [&](Word column) { return cells_[row + column]; });
    codes.push_back(code_of(values.data(), values.size()));
  }
  std::sort(codes.begin(), codes.end());
  double agreeing_pairs = 0;
  double run = 0;
  for (std::size_t index = 1; index < codes.size(); ++index) {
    run = codes[index] == codes[index - 1] ? run + 1 : 0;
    agreeing_pairs += run;
  }
  const auto size = static_cast<double>(codes.size());
  const double pairs = std::max(1.0, size * (size - 1) / 2);
  const double value = 1 + static_cast<double>(population_ - 1) * agreeing_pairs / pairs;
  known_.emplace_back(key, value);
  return value;
}

}  // namespace udl::datalog
