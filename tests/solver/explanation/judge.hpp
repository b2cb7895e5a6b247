// Judges an explanation by the reference evaluator and by the ground meaning, written out naively.
#pragma once

#include <cstddef>
#include <map>
#include <string>

#include "solver/src/explanation/graph.hpp"

namespace udl::test {

/// How often each kind of claim was checked.
using Tally = std::map<std::string, std::size_t>;

/// Adds a test failure for each claim that is false. Throws LimitReached if the reference does.
void judge_explanation(Store& store, const Program& program, const Goal& goal,
                       const explanation::Graph& graph, Tally& tally);

}  // namespace udl::test
