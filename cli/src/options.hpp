// Groups of arguments that several commands share.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cli/src/command.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"

namespace udl::cli {

/// `--timeout`, `--max-size` and `--max-rows`.
class LimitOptions {
 public:
  void declare(Arguments& arguments);
  /// The time counts from this call, and for printing too. Progress goes to the terminal, if any.
  [[nodiscard]] Limits limits(const std::atomic<bool>* interrupt = nullptr) const;

 private:
  std::optional<double> timeout_;
  std::uint64_t max_size_ = Limits{}.max_size;
  std::uint64_t max_rows_ = Limits{}.max_rows;
};

/// `--threads`.
class ThreadOptions {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] std::size_t threads() const;

 private:
  std::optional<std::uint64_t> threads_;
};

/// `--universe` and `--finite`.
class UniverseOptions {
 public:
  void declare(Arguments& arguments);
  [[nodiscard]] bool is_given() const { return listed_.has_value() || finite_; }
  /// The universe for terms that were read from `source`, whose constants must be in it.
  [[nodiscard]] Universe universe_for(Store& store, std::span<const Term> terms,
                                      const Source& source, Term given = truth) const;
  /// Call this before loading facts from files. A different `#universe` is an error, or with
  /// `may_replace` a warning.
  void apply_listed(Store& store, Program& program, bool may_replace) const;
  /// `--finite` makes the universe finite if it is not yet. Call this once all facts are there.
  void apply_finite(const Store& store, Program& program) const;

  [[nodiscard]] bool wants_finite() const { return finite_; }

 private:
  std::optional<std::string> listed_;
  bool finite_ = false;
};

/// A formula or updates from the command line, or from standard input for `-`.
Source read_argument(const std::string& argument, const std::string& name);
/// A file, or standard input for `-`.
Source read_file(const std::string& path, const std::string& encoding = {});

}  // namespace udl::cli
