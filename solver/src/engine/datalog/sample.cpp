#include "solver/src/engine/datalog/sample.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "solver/src/tuning.hpp"

namespace udl::datalog {
namespace {

/// Positions below `population`, ascending, and the same on every run. Each is equally likely, so
/// the gaps between them are geometric. A small population has no gaps.
Buffer<std::size_t> sampled_positions(std::size_t population) {
  const double chance = tuning::sample_factor / std::sqrt(static_cast<double>(population));
  const double gap_scale = chance < 1 ? 1 / std::log1p(-chance) : 0;
  std::uint64_t state = population;
  const auto gap = [&] {
    state = state * 6364136223846793005U + 1442695040888963407U;
    const double uniform = static_cast<double>((state >> 32U) + 1) * 0x1p-32;
    return static_cast<std::size_t>(std::log(uniform) * gap_scale);
  };
  Buffer<std::size_t> positions;
  for (std::size_t position = gap(); position < population; position += 1 + gap()) {
    positions.push_back(position);
  }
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

// The values are read in a loop of their own, so that their cache misses overlap.
Sample::Sample(const Index& index)
    : arity_(index.key_width() + index.layout().values.size()), population_(index.row_count()) {
  struct Drawn {
    const Word* key;
    const Word* value;
  };
  Buffer<Drawn> drawn;
  GroupId id{0, 0};
  std::size_t rows_before = 0;
  for (const std::size_t position : sampled_positions(population_)) {
    while (id.number == index.group_count(id.shard) ||
           rows_before + index.group(id).size() <= position) {
      if (id.number == index.group_count(id.shard)) {
        id = {id.shard + 1, 0};
      } else {
        rows_before += index.group(id).size();
        ++id.number;
      }
    }
    drawn.push_back({index.key(id), index.group(id).data() + (position - rows_before)});
  }
  for (const Drawn& row : drawn) {
    index.layout().assemble(row.key, *row.value, cells_.extend(arity_));
  }
}

double Sample::fan_out(const Columns& key) {
  for (const auto& [columns, value] : known_) {
    if (columns == key) {
      return value;
    }
  }
  Directory keys(key.size());
  Buffer<Word> rows_with_key;
  std::vector<Word> values(key.size());
  double agreeing_pairs = 0;
  double size = 0;
  for (std::size_t row = 0; row < cells_.size(); row += arity_, ++size) {
    std::transform(key.begin(), key.end(), values.begin(),
                   [&](Word column) { return cells_[row + column]; });
    const std::uint64_t code = code_of(values.data(), values.size());
    if (const Word number = keys.find(values.data(), code); number != no_word) {
      agreeing_pairs += rows_with_key[number]++;
    } else {
      keys.add(values.data(), code);
      rows_with_key.push_back(1);
    }
  }
  const double pairs = std::max(1.0, size * (size - 1) / 2);
  const double value = 1 + static_cast<double>(population_ - 1) * agreeing_pairs / pairs;
  known_.emplace_back(key, value);
  return value;
}

}  // namespace udl::datalog
