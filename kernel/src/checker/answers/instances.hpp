// Lists the ground instances of a rule whose bodies hold by the listing.
#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>

#include "kernel/src/checker/answers/tests.hpp"

namespace udl::checker {

/// What an instance with consistent updates yields.
struct Consequence {
  Term head{};
  UpdateSet updates{};
  /// The last line that it uses. 0 if it uses facts alone.
  std::size_t last_line = 0;
};

class InstanceSearch {
 public:
  using Visit = std::function<void(const Consequence&)>;

  InstanceSearch(Store& store, Slice& slice, Listing& listing, const Limits& limits)
      : store_(store),
        slice_(slice),
        listing_(listing),
        limits_(limits),
        tests_(store, slice, listing, limits) {}

  /// Visits each consequence of the rule that matches the call: perhaps more than once, and once at
  /// least with its earliest `last_line`. If the listing does not tell them all, it stops, and
  /// returns the atom, test or variable that is left open.
  std::optional<Term> run(const Rule& rule, Term call, const Visit& visit);

 private:
  /// An instance in the making, with the updates and the last line of the answers chosen so far.
  struct PartialInstance {
    Conjunction rest{};
    std::vector<Term> updates{};
    std::size_t last_line = 0;
  };

  void complete(PartialInstance instance);
  void complete_by_rows(const PartialInstance& instance, Term atom);
  [[nodiscard]] std::vector<Term> outcome_of(const PartialInstance& instance) const;
  bool is_new(const PartialInstance& instance, Term atom);

  Store& store_;
  Slice& slice_;
  Listing& listing_;
  const Limits& limits_;
  TestEvaluator tests_;

  const Rule* rule_ = nullptr;
  const Visit* visit_ = nullptr;
  std::optional<Term> left_open_;
  /// For the atoms, tests and outcome of a partial instance, the earliest `last_line` so far.
  boost::unordered_flat_map<std::array<std::vector<Term>, 3>, std::size_t> completed_;
};

}  // namespace udl::checker
