// Finds the rule instances that a call demands, top down, with a table of answers for each call.
// Tests are judged exactly, but whether an atom's derivations are consistent is left for later, so
// no update set is listed. Work waits on an agenda, never on the stack.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "kernel/src/checker/answers/search.hpp"
#include "solver/src/analysis/safety.hpp"
#include "solver/src/explanation/ways.hpp"

namespace udl::explanation {

using grounding::Partial;
using grounding::Truth;

class Tabling final : public grounding::Search {
 public:
  Tabling(Store& store, const Program& program, const grounding::Part& part, const Limits& limits);

  /// The ground atoms with the constants of `atom` that instances yield, consistent or not.
  const std::vector<Term>& candidates(Term atom);
  /// `partial` with the values of each fact or answer that matches `atom`, which is on offer.
  std::vector<Partial> matches(const Partial& partial, Term atom);
  /// Repeats a search, working off the calls that it makes, until it gives a verdict.
  bool decide(const std::function<Truth()>& search);

  /// A call is made once it is safe or ground; until then, the caller tries values.
  bool offers(Term atom) override;
  /// Whether it stands for any constant that the goal's part of the program does not name.
  bool is_unnamed(Term constant);
  [[nodiscard]] Instance instance_of(const Rule& rule, const Substitution& values) const;
  /// An index into Program::rules. None for a rule that the part has added.
  [[nodiscard]] std::optional<std::size_t> index_of(const Rule& rule) const;

  [[nodiscard]] std::vector<Term> calls() const;
  [[nodiscard]] std::vector<const Instance*> instances() const;
  /// Those that a derivation of one of these candidates could use.
  [[nodiscard]] std::vector<const Instance*> instances_below(std::span<const Term> atoms) const;

  [[nodiscard]] Store& store() const { return store_; }
  [[nodiscard]] const grounding::Part& part() const { return part_; }
  [[nodiscard]] const Limits& limits() const { return limits_; }

 private:
  struct Task;
  struct Table {
    Term call{};
    std::size_t stratum = 0;
    /// The turn in which it was first asked for.
    std::size_t turn = 0;
    std::vector<Term> candidates{};
    std::vector<Task*> readers{};
    /// The candidates that have a consistent derivation, once a test has asked.
    std::optional<Rows> answers{};
  };
  /// An instance in the making. If it has a `source`, it joins `atom` with each candidate there.
  struct Task {
    Table* table = nullptr;
    const Rule* rule = nullptr;
    Partial partial{};
    Table* source = nullptr;
    Term atom{};
    std::size_t joined = 0;
    bool is_due = false;
  };
  struct Yielded {
    /// Every table that has the atom finds the same instances. Only this one's are kept.
    const Table* owner = nullptr;
    std::vector<const Instance*> instances{};
    std::optional<bool> has_answer{};
  };

  const Rows* read(Term atom) override;
  Table& table_for(Term atom);
  Task& add(Task task);
  void schedule(Task& task);
  void work_off();
  void perform(Task& task);
  void advance(Table& table, const Rule& rule, const Partial& partial);
  void record(Table& table, const Rule& rule, const Substitution& values);
  bool has_answer(Term candidate);
  void check_limits() const;

  const Program& program_;
  Dependencies dependencies_;
  Safety safety_;
  /// The predicates that could have an inconsistent derivation.
  std::set<Symbol> at_risk_;
  std::deque<Table> tables_;
  std::deque<Task> tasks_;
  std::deque<Instance> instances_;
  boost::unordered_flat_map<Term, Table*> table_of_;
  boost::unordered_flat_map<Term, Yielded> yielded_;
  boost::unordered_flat_set<std::pair<const Table*, Term>> listed_;
  /// By stratum. The lowest goes first, so what a test reads is complete unless it is brand new.
  std::map<std::size_t, std::deque<Task*>> agenda_;
  std::size_t turn_ = 0;
};

}  // namespace udl::explanation
