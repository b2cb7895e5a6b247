// A normal form together with the way to it, for a person to follow or the checker to verify.
#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/limits.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

/// One use of a rule of the kernel's table.
struct Rewrite {
  std::string_view rule{};
  /// Whether the rule is used from right to left.
  bool backwards = false;
  /// The way from the whole formula, as it then is, down to `before`: `not`, `exists Y`,
  /// `disjunct 2`. Where it ends at an `and` or `or`, `before` may be only some of its operands.
  std::vector<std::string> place{};
  Term before{};
  Term after{};
  /// The whole formula afterwards, and how many literals it has when printed.
  Term whole{};
  std::size_t literals = 0;
};

/// As `normalize`, but it keeps the proof. `store` must outlive it.
class Normalization {
 public:
  Normalization(Store& store, Term formula, const Universe& universe = {},
                const Limits& limits = {}, Term given = truth);
  Normalization(Normalization&& other) noexcept;
  Normalization& operator=(Normalization&& other) noexcept;
  ~Normalization();

  [[nodiscard]] Term result() const;
  /// The rewrites, one after the other, from `given, formula` to `given, result`.
  /// Throws LimitReached for too many.
  [[nodiscard]] std::vector<Rewrite> trace();
  /// The text from which `verify` gives that the formula and the result are equivalent.
  [[nodiscard]] std::string certificate();

 private:
  struct Record;
  std::unique_ptr<Record> record_;
};

}  // namespace udl
