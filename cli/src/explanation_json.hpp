// An explanation as one JSON object. It is flat, so that no reader's limit on nesting is reached.
#pragma once

#include "solver/src/explanation/explanation.hpp"

namespace udl::cli {

void print_as_json(const Store& store, const Program& program, const Goal& goal,
                   const explanation::Explanation& explanation);

}  // namespace udl::cli
