#include "solver/src/threads/sorting.hpp"

#include <algorithm>

#include "solver/src/threads/team.hpp"

namespace udl {

Parts parts_for_sorting(std::size_t rows, std::size_t threads) {
  // Each part counts in a table of its own, which may be as long as the rows.
  constexpr std::size_t most_parts = 8;
  constexpr std::size_t smallest_part = std::size_t{1} << 15U;
  const Team team(std::min({threads, most_parts, rows / smallest_part}));
  return {team.size(), [team](const Parts::Work& work) { team.run(work); }};
}

}  // namespace udl
