#include "solver/src/threads/threads.hpp"

#include <gmock/gmock.h>
#include <sched.h>

#include <stdexcept>
#include <thread>
#include <vector>

namespace udl {
namespace {

// There are more callers than the arena has room for, and oneTBB starts meanwhile.
TEST(Threads, RunEachTaskOnceAndTheFirstOnTheCallingThread) {
  const auto call = [] {
    constexpr std::size_t most = 5;
    const auto caller = std::this_thread::get_id();
    for (std::size_t job = 0; job < 5000; ++job) {
      const std::size_t tasks = 1 + job % most;
      std::vector<int> calls(most);
      std::vector<std::thread::id> threads(most);
      run_in_parallel(tasks, [&](std::size_t task) {
        ++calls[task];
        threads[task] = std::this_thread::get_id();
      });
      std::vector<int> expected(tasks, 1);
      expected.resize(most);
      ASSERT_EQ(calls, expected);
      ASSERT_EQ(threads[0], caller);
    }
  };
  std::vector<std::jthread> callers(2 * std::thread::hardware_concurrency() + 1);
  for (std::jthread& caller : callers) {
    caller = std::jthread(call);
  }
}

TEST(Threads, ThrowWhatTheFirstFailingTaskThrew) {
  const auto fail_after_first = [](std::size_t task) {
    if (task > 0) {
      throw std::runtime_error(std::to_string(task));
    }
  };
  EXPECT_THAT([&] { run_in_parallel(3, fail_after_first); },
              testing::ThrowsMessage<std::runtime_error>("1"));
}

TEST(Threads, ComeToUseAnotherThreadThatMayRunOnAnyCore) {
  cpu_set_t allowed;
  ASSERT_EQ(sched_getaffinity(0, sizeof allowed, &allowed), 0);
  if (CPU_COUNT(&allowed) < 2) {
    GTEST_SKIP() << "this process may use only one core";
  }
  auto second = std::this_thread::get_id();
  cpu_set_t its_cores;
  for (int job = 0; job < 30'000 && second == std::this_thread::get_id(); ++job) {
    run_in_parallel(2, [&](std::size_t task) {
      if (task == 0) {
        std::this_thread::sleep_for(std::chrono::milliseconds(1));
      } else {
        second = std::this_thread::get_id();
        sched_getaffinity(0, sizeof its_cores, &its_cores);
      }
    });
  }
  EXPECT_NE(second, std::this_thread::get_id());
  EXPECT_TRUE(CPU_EQUAL(&its_cores, &allowed));
}

}  // namespace
}  // namespace udl
