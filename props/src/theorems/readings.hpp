// Three places where the paper's printed text goes wrong, each taken literally.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/internal/fixpoint.hpp"
#include "solver/internal/unfolding.hpp"

namespace udl::props {

/// What to put into the solver's seams. By default nothing, which is the corrected text.
struct Reading {
  fixpoint::Comp comp{};
  unfolding::Reading unfolding{};
};

std::vector<std::string> reading_names();
/// Throws InputError for an unknown name.
Reading reading_named(std::string_view name);

}  // namespace udl::props
