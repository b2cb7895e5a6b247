// The engine's only contact with oneTBB. No thread starts until work is shared for the first time.
#pragma once

#include <cstddef>
#include <memory>

namespace udl::datalog {

/// Refers to a callable without owning it, so that passing one allocates nothing.
template <typename Signature>
class Callback;

template <typename Result, typename... Arguments>
class Callback<Result(Arguments...)> {
 public:
  template <typename Callable>
  Callback(const Callable& callable)  // NOLINT(google-explicit-constructor): stands for a lambda
      : callable_(&callable), call_([](const void* erased, Arguments... arguments) -> Result {
          return (*static_cast<const Callable*>(erased))(arguments...);
        }) {}

  Result operator()(Arguments... arguments) const { return call_(callable_, arguments...); }

 private:
  const void* callable_;
  Result (*call_)(const void*, Arguments...);
};

class Team {
 public:
  explicit Team(std::size_t threads);
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Calls `work(member)` once for each member and waits for all, then throws what any one threw.
  /// The calls may run at once or in turn, so none may wait for another.
  void run(Callback<void(std::size_t)> work);

 private:
  class Arena;

  std::size_t size_;
  std::unique_ptr<Arena> arena_;
};

}  // namespace udl::datalog
