// The truth of tests, by the listing. An atom that is not covered is neither true nor false, so
// truth is Kleene's, with three values. Nothing is ever derived here.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "kernel/internal/substitution.hpp"
#include "kernel/src/checker/answers/listing.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::checker {

/// In this order, `and` is the minimum and `or` the maximum.
enum class Truth : std::uint8_t { False, Unknown, True };

/// What is left to be met of a body or of a test, with the `values` so far put in.
struct Conjunction {
  std::vector<Term> atoms{};
  std::vector<Term> tests{};
  Substitution values{};
};

/// The conjunction with the constants among `values` given to `leaves`. None if they do not match.
std::optional<Conjunction> matched(Store& store, const Conjunction& conjunction,
                                   std::span<const Term> leaves, std::span<const Term> values);
std::vector<Term> variables_of(const Store& store, const Conjunction& conjunction);

class TestEvaluator {
 public:
  TestEvaluator(Store& store, Slice& slice, Listing& listing, const Limits& limits)
      : store_(store), slice_(slice), listing_(listing), limits_(limits) {}

  /// Puts in the values that equalities give, and takes out the tests that are closed and true.
  /// False if one is false.
  bool simplify(Conjunction& conjunction);

 private:
  Truth truth_of(Term closed);
  void assume(Conjunction& conjunction, Term formula, bool holds, std::vector<Term>& taken);
  Truth satisfiable(Conjunction conjunction);
  Truth search(Conjunction conjunction);
  Truth satisfiable_by_rows(const Conjunction& rest, Term atom);
  Truth satisfiable_by_cases(const Conjunction& rest, Term disjunction);
  Truth satisfiable_by_values(const Conjunction& conjunction, Term variable);
  std::vector<Term> values_to_try(const Conjunction& conjunction);

  Store& store_;
  Slice& slice_;
  Listing& listing_;
  const Limits& limits_;
  /// The verdicts on closed quantified formulas, and the conjunctions that nothing satisfies.
  boost::unordered_flat_map<Term, Truth> truths_;
  boost::unordered_flat_set<std::pair<std::vector<Term>, std::vector<Term>>> unsatisfiable_;
};

}  // namespace udl::checker
