// The project's only contact with oneTBB. Systems ship that library without ThreadSanitizer's
// instrumentation, so arena.cpp, which holds the rest of its scheduler, is built without it too.
#pragma once

#include <cstddef>
#include <memory>

namespace udl {

class Arena {
 public:
  using Task = void (*)(void* context, std::size_t member) noexcept;

  /// Starts oneTBB in the background, as the first `run` would.
  static void prepare();

  explicit Arena(std::size_t threads);
  Arena(const Arena&) = delete;
  Arena& operator=(const Arena&) = delete;
  ~Arena();

  /// Member 0 runs on the calling thread, and so do the others while oneTBB is starting.
  void run(std::size_t members, Task task, void* context);

 private:
  class Threads;

  std::unique_ptr<Threads> threads_;
};

}  // namespace udl
