// What is known while a goal is checked: the facts, and the calls and answers that the certificate
// lists. An atom is *covered* if it is extensional, or if a listed call has no constant that the
// atom lacks. Only then are all its answers known.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <span>
#include <vector>

#include "kernel/src/checker/answers/slice.hpp"

namespace udl::checker {

/// Ground updates in the order of their ids, each once.
using UpdateSet = std::vector<Term>;

/// None if the updates both insert and delete a fact.
std::optional<UpdateSet> consistent_set(Store& store, std::vector<Term> updates);

struct ListedAnswer {
  /// The offset of its line.
  std::size_t line = 0;
  /// Whether an instance has been seen to yield it from the facts and earlier lines.
  bool is_derived = false;
};

/// Nothing is added once the lookups have begun.
class Listing {
 public:
  using Answers = boost::unordered_flat_map<Term, std::map<UpdateSet, ListedAnswer>>;

  Listing(Store& store, const Slice& slice) : store_(store), slice_(slice) {}

  void add_call(Term call);
  /// False if it is there already.
  bool add_answer(Term atom, UpdateSet updates, std::size_t line);

  /// For each ground atom, its update sets.
  [[nodiscard]] Answers& answers() { return answers_; }
  bool is_covered(Term atom);
  /// The facts of an extensional atom's predicate, or the listed answers of an intensional one's.
  const Rows& rows_of(Term atom);
  /// The numbers of some of the rows, among them all that have the atom's constants.
  std::span<const std::uint32_t> look_up(const Rows& rows, Term atom);
  /// Takes out the covered atom that has the fewest rows, if any is covered.
  std::optional<Term> take_covered(std::vector<Term>& atoms);

 private:
  /// For each argument, whether it is a constant.
  using Shape = std::vector<bool>;
  /// Row numbers, by the hash of their cells in the places of a shape.
  using Index = boost::unordered_flat_map<std::size_t, std::vector<std::uint32_t>>;

  [[nodiscard]] Shape shape_of(Term atom) const;
  Term masked(Term atom, const Shape& shape);

  Store& store_;
  const Slice& slice_;
  std::map<Symbol, std::set<Shape>> shapes_called_;
  boost::unordered_flat_set<Term> masked_calls_;
  Answers answers_;
  Database rows_;
  std::map<std::pair<const Rows*, Shape>, Index> indexes_;
};

}  // namespace udl::checker
