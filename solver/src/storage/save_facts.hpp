#pragma once

#include <string>

#include "udl/kernel/program.hpp"

namespace udl::storage {

/// Makes the folder, and throws what `save_facts` can be seen to throw before any goal has run.
void prepare_to_save(const Store& store, const Program& program, const std::string& folder);

}  // namespace udl::storage
