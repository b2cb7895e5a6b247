#pragma once

#include <memory>
#include <span>

#include "udl/kernel/term.hpp"

namespace udl {

/// What variables range over. Cheap to copy.
class Universe {
 public:
  /// The open universe: infinitely many constants, most of them unnamed.
  Universe() = default;
  /// Exactly these constants. Throws InputError if there is none.
  static Universe finite(std::span<const Symbol> constants);

  [[nodiscard]] bool is_finite() const { return members_ != nullptr; }
  /// As listed, without repeats. Empty for the open universe.
  [[nodiscard]] std::span<const Symbol> constants() const;
  [[nodiscard]] bool contains(Symbol constant) const;

 private:
  struct Members;
  std::shared_ptr<const Members> members_;
};

}  // namespace udl
