// The limit on the size of proofs.
#include "rewrite/internal/proof.hpp"

#include <fmt/format.h>

#include "udl/kernel/error.hpp"

namespace udl::rewrite {

void check_effort(const Limits& limits, std::size_t operands, std::string_view work) {
  if (operands / effort_per_literal > limits.max_size) {
    throw LimitReached(Limit::Size,
                       fmt::format("{} grew past the limit of {} operands, {} for each literal of "
                                   "the size limit (--max-size raises it)",
                                   work, limits.max_size * effort_per_literal, effort_per_literal));
  }
}

}  // namespace udl::rewrite
