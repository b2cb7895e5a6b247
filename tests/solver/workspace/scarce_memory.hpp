// Makes one allocation fail. This replaces `operator new` for the whole test program.
#pragma once

#include <cstddef>

namespace udl::test {

/// While it lives, the allocation of this thread that follows so many others throws bad_alloc.
class FailingAllocation {
 public:
  explicit FailingAllocation(std::size_t after);
  FailingAllocation(const FailingAllocation&) = delete;
  FailingAllocation& operator=(const FailingAllocation&) = delete;
  ~FailingAllocation();
};

}  // namespace udl::test
