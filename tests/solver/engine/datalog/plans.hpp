// Plans for tests: a short notation for them, and a naive evaluator that shares nothing with the
// core.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "solver/src/engine/datalog/datalog.hpp"

namespace udl::datalog::test {

using Row = std::vector<std::uint32_t>;
using RowSet = std::set<Row>;

/// Owns a plan and its facts. A relation is declared by its first use, and all are wanted.
class PlanBuilder {
 public:
  /// Reads clauses such as `p(X, 1) :- q(X, Y), not r(Y, Z), X != Y.` Constants are numbers.
  explicit PlanBuilder(std::string_view text = "") { add(text); }
  PlanBuilder(const PlanBuilder&) = delete;

  void add(std::string_view text);
  void add_fact(const std::string& name, const Row& row);
  void want_only(const std::string& name);
  RelationId relation(const std::string& name, std::size_t arity);
  [[nodiscard]] std::size_t index(const std::string& name) const { return indexes_.at(name); }
  Term term(const std::string& text);

  Plan plan;

 private:
  Atom atom(const std::vector<std::string>& tokens, std::size_t& at);

  std::map<std::string, std::size_t> indexes_;
  std::map<std::string, std::uint32_t> variables_;
  std::deque<Rows> facts_;
};

/// In order, and with any repeats.
std::vector<Row> listed(const Rows& rows);

/// The rows of each relation, where `strata` lists those that are derived together, from the bottom
/// up. Gives up, with nothing, once it has tried `effort` rows.
std::optional<std::vector<RowSet>> naive_model(const Plan& plan,
                                               const std::vector<std::vector<std::size_t>>& strata,
                                               std::int64_t effort);

}  // namespace udl::datalog::test
