// The shortest derivation with consistent updates. Keeping track of every update would list
// exponentially many sets, so the search starts with none, and adds those that it sees clash.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "solver/src/explanation/tabling.hpp"

namespace udl::explanation {

/// Of any of these candidates; with `marks`, the shortest that is marked. It is added to `forest`.
std::optional<std::size_t> shortest(Tabling& tabling, std::span<const Term> candidates,
                                    Forest& forest, const Marker& marks = {});

/// The way and all that it rests on, each once.
std::vector<std::size_t> ways_within(const Forest& forest, std::size_t way);

}  // namespace udl::explanation
