#pragma once

namespace udl {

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

}  // namespace udl
