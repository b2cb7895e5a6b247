#include "tests/solver/workspace/scarce_memory.hpp"

#include <cstdlib>
#include <new>

namespace {

/// Counts down to the allocation that fails. 0 if none is to.
thread_local std::size_t allocations_to_failure = 0;

}  // namespace

udl::test::FailingAllocation::FailingAllocation(std::size_t after) {
  allocations_to_failure = after + 1;
}

udl::test::FailingAllocation::~FailingAllocation() { allocations_to_failure = 0; }

// NOLINTBEGIN(cppcoreguidelines-no-malloc): these are the allocator
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size == 0 ? 1 : size);
}

void* operator new(std::size_t size) {
  const bool fails = allocations_to_failure > 0 && --allocations_to_failure == 0;
  void* const block = fails ? nullptr : operator new(size, std::nothrow);
  if (block == nullptr) {
    throw std::bad_alloc();
  }
  return block;
}

void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }
// NOLINTEND(cppcoreguidelines-no-malloc)
