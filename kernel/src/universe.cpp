#include "udl/kernel/universe.hpp"

#include <utility>
#include <vector>

#include "kernel/internal/terms.hpp"
#include "udl/kernel/error.hpp"

namespace udl {

struct Universe::Members {
  std::vector<Symbol> listed;
  std::vector<bool> by_symbol;
};

Universe Universe::finite(std::span<const Symbol> constants) {
  if (constants.empty()) {
    throw InputError("a finite universe needs at least one constant");
  }
  auto members = std::make_shared<Members>();
  for (const Symbol constant : constants) {
    if (index_of(constant) >= members->by_symbol.size()) {
      members->by_symbol.resize(index_of(constant) + 1);
    }
    if (!members->by_symbol[index_of(constant)]) {
      members->by_symbol[index_of(constant)] = true;
      members->listed.push_back(constant);
    }
  }
  Universe universe;
  universe.members_ = std::move(members);
  return universe;
}

std::span<const Symbol> Universe::constants() const {
  return is_finite() ? members_->listed : std::span<const Symbol>();
}

bool Universe::contains(Symbol constant) const {
  return !is_finite() || (index_of(constant) < members_->by_symbol.size() &&
                          members_->by_symbol[index_of(constant)]);
}

}  // namespace udl
