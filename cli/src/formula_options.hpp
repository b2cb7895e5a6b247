// What `sat`, `neg`, `sol`, `project` and `normalize` share: input, cross-check and output.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/src/command.hpp"
#include "cli/src/options.hpp"
#include "cli/src/proof_option.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/solver/constraints.hpp"

namespace udl::cli {

/// The one positional, `--universe`, `--finite`, the limits, `--cross-check`, `--proof`, `--json`,
/// `--count`.
class FormulaOptions {
 public:
  void declare(Arguments& arguments, const std::string& name, const std::string& help);

  /// `--given`, for `read_formula` and `read_constraint`.
  void declare_given(Arguments& arguments);
  void declare_solutions(Arguments& arguments);
  void declare_disjoint(Arguments& arguments);

  // Call one of these three first. It settles the universe, and starts the clock.
  [[nodiscard]] Term read_formula(Store& store);
  /// A formula without atoms.
  [[nodiscard]] Term read_constraint(Store& store);
  [[nodiscard]] std::vector<Term> read_updates(Store& store);

  /// After the first two: `--given` or else `true`, with the universe and the limits.
  [[nodiscard]] const Background& background() const { return background_.value(); }
  [[nodiscard]] Disjuncts disjuncts() const {
    return disjoint_ ? Disjuncts::Disjoint : Disjuncts::Minimal;
  }
  [[nodiscard]] bool solutions() const { return solutions_; }
  [[nodiscard]] const Universe& universe() const { return universe_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }
  [[nodiscard]] const ProofOption& proof() const { return proof_; }
  [[nodiscard]] bool json() const { return json_; }
  [[nodiscard]] bool count() const { return count_; }

  /// False if `--cross-check` is given and Z3 finds that the result is not equivalent to what it
  /// should mean, where `given` holds. Z3's verdict goes to standard error.
  [[nodiscard]] bool is_upheld(Store& store, Term result, const std::function<Term()>& meaning,
                               Term given) const;
  /// Likewise for a witness of the formula, or the lack of one.
  [[nodiscard]] bool is_upheld(Store& store, std::optional<Term> witness, Term formula) const;

  /// Writes the certificate if `--proof` is given. False if the claim turns out to be false.
  [[nodiscard]] bool is_certified(Store& store, const std::function<Claim()>& claim) const;

  /// Cross-checks and certifies a disjunction of conjunctions, and prints it if it stands.
  /// It has to be right only where `given` holds.
  [[nodiscard]] Exit conclude(Store& store, Term result, const std::function<Term()>& meaning,
                              Term given = truth) const;
  void print_solutions(const std::string& number) const;

 private:
  using Parser = Term (Background::*)(std::string_view, std::string_view) const;

  const Source& read(const std::string& name);
  Term read_with_given(Store& store, Parser parse);

  std::string argument_;
  UniverseOptions universe_options_;
  LimitOptions limit_options_;
  ProofOption proof_;
  bool cross_check_ = false;
  bool json_ = false;
  bool count_ = false;
  std::optional<std::string> given_;
  bool solutions_ = false;
  bool disjoint_ = false;

  Source source_;
  Universe universe_;
  Limits limits_;
  std::optional<Background> background_;
};

}  // namespace udl::cli
