// Which calls are safe: the greatest set of calls in whose rules every free variable ends up bound
// and every call made is safe. A quantified variable counts as bound, as in Definition 10.
#pragma once

#include <compare>
#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "solver/internal/dependencies.hpp"
#include "solver/src/analysis/bindings.hpp"
#include "udl/kernel/limits.hpp"
#include "udl/kernel/program.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {

struct Call {
  Symbol predicate{};
  Adornment bound{};

  friend auto operator<=>(const Call&, const Call&) = default;
};

/// Why a body is not safe.
struct Obstacle {
  /// An atom whose call is not safe, and that call.
  struct Blocked {
    Term atom{};
    Call call{};
  };
  /// If there is none, `unbound` is the cause.
  std::optional<Blocked> blocked{};
  std::vector<Term> unbound{};
};

class Safety {
 public:
  Safety(const Store& store, std::span<const Rule> rules, const Dependencies& dependencies,
         const Limits& limits)
      : store_(store), rules_(rules), dependencies_(dependencies), limits_(limits) {}

  /// A call of an extensional predicate always is.
  bool is_safe(const Call& call);
  /// What keeps a goal's body from being safe, if anything does.
  std::optional<Obstacle> obstacle_in(const Body& body);

  struct Fault {
    std::size_t rule = 0;
    Obstacle obstacle{};
  };
  /// For a call that is not safe. Following the blocked calls ends at an unbound variable.
  [[nodiscard]] const Fault& fault_of(const Call& call) const { return *calls_.at(call).fault; }
  /// How many calls it has met, which counts for Limits::max_size.
  [[nodiscard]] std::size_t size() const { return calls_.size(); }

 private:
  struct State {
    std::optional<Fault> fault{};
    /// The calls that are safe only if this one is.
    std::vector<Call> callers{};
    bool is_pending = true;
  };
  using Judge = std::function<bool(const Call&)>;

  bool decide(const Call& call);
  bool assume_safe(const Call& call, const Call& caller);
  void examine(const Call& call);
  [[nodiscard]] std::optional<Obstacle> find_obstacle(const Body& body, Bindings bindings,
                                                      std::span<const Term> parts,
                                                      const Judge& is_safe) const;

  const Store& store_;
  std::span<const Rule> rules_;
  const Dependencies& dependencies_;
  const Limits& limits_;
  std::map<Call, State> calls_;
  std::deque<Call> pending_;
};

/// As the public function. `safety` is that of the `rules`.
Admissibility admissibility(const Store& store, std::span<const Rule> rules, Safety& safety,
                            const Goal& goal);

}  // namespace udl
