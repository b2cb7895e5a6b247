// The clauses of one predicate, ready to be matched against.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "solver/src/clauses/clause.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/clauses/pattern.hpp"
#include "solver/src/clauses/subject.hpp"
#include "solver/src/unfolding/budget.hpp"

namespace udl::unfolding {

using clauses::Negation;
using clauses::Pattern;
using clauses::Subject;

using Clauses = std::vector<Clause>;
/// The clauses of each predicate.
using Unfolded = std::map<Symbol, Clauses>;

struct Entry {
  enum class State : std::uint8_t {
    Kept,
    /// Covered by the kept ones. It is no part of the result, but it shortens later tests.
    Lemma,
    Dropped,
  };

  Clause clause{};
  Subject whole{};
  Pattern pattern{};
  /// The pattern under Negation::Absent, once it is needed.
  std::optional<Pattern> lenient{};
  /// When the clause was made, counting from 1 in each stratum. Results are in this order.
  std::size_t serial = 0;
  State state = State::Kept;
};

class Definition {
 public:
  explicit Definition(Budget& budget) : budget_(&budget) {}

  /// An entry stays where it is until it is forgotten.
  Entry& add(Clause clause, std::size_t serial, Entry::State state = Entry::State::Kept);
  /// Gives an entry another body.
  void rewrite(Entry& entry, Clause clause);
  void drop(Entry& entry);

  /// The entries, lemmas among them, that may share a head and an update set with the clause.
  [[nodiscard]] std::vector<Entry*> near(
      const Clause& clause, std::size_t most = std::numeric_limits<std::size_t>::max()) const;
  /// In the order of their serials.
  [[nodiscard]] std::vector<Entry*> kept() const;
  /// Moves the kept clauses out. They stay counted towards the size limit.
  [[nodiscard]] Clauses take();
  void drop_lemmas();
  /// Frees the entries that were dropped.
  void forget_dropped();

 private:
  std::vector<Entry*>& group_of(const Clause& clause);
  void prepare(Entry& entry, Clause clause);

  Budget* budget_;
  std::vector<std::unique_ptr<Entry>> entries_;
  /// So that a predicate with many ground rules does not compare each with all the others.
  std::map<Arguments, std::vector<Entry*>> ground_;
  std::vector<Entry*> others_;
};

/// The rule as a clause in which formulas that differ only in their variables have one functor.
std::optional<Clause> canonical_clause(Store& store, const Rule& rule,
                                       const clauses::IsCalled& is_called);
inline bool calls_none(Symbol /*predicate*/) { return false; }

std::vector<const Pattern*> patterns_of(const std::vector<Entry*>& entries);

}  // namespace udl::unfolding
