// Lists the ground instances of a body. Intensional atoms are looked up, never derived, and one
// that cannot be looked up is neither true nor false: truth is Kleene's, with three values.
#pragma once

#include <boost/unordered/unordered_flat_map.hpp>

#include "kernel/internal/substitution.hpp"
#include "kernel/src/checker/answers/part.hpp"
#include "udl/kernel/answer_certificate.hpp"

namespace udl::grounding {

enum class Truth : std::uint8_t { False, Unknown, True };

/// An instance in the making: what is still `open` or to be met, with the `values` put in.
struct Partial {
  std::vector<Term> open{}, atoms{}, tests{};
  bool in_test = true;
  Substitution values{};
  Truth so_far = Truth::True;
};

/// Sorts ground updates by id, drops repeats, and lists the insertions that are deleted too.
std::vector<Term> clashes_in(Store& store, std::vector<Term>& updates);

/// The atom with one and the same variable for each argument that the shape leaves out.
Term masked(Store& store, Term atom, const std::vector<bool>& shape);

class Search {
 public:
  Search(Store& store, const Part& part, const Limits& limits)
      : store_(store), part_(part), limits_(limits) {}
  virtual ~Search() = default;

  /// The whole body is to be met. None if the head does not match the call's constants.
  std::optional<Partial> begin(const Rule& rule, Term call);
  /// Gives the leaves the constants among `values`. False if they do not match.
  bool bind(Partial& partial, std::span<const Term> leaves, std::span<const Term> values);
  /// Adds atoms and tests that say that the formula holds, or that it does not.
  void assume(Partial& partial, Term formula, bool holds);
  /// Takes out the equalities and tests that can be judged, and judges them.
  Truth settle(Partial& partial);
  /// Takes out the atom that is best joined next, if any can be looked up.
  std::optional<Term> take_atom(Partial& partial);
  /// Among these rows are all that match. `rows` must not change afterwards.
  std::span<const std::uint32_t> look_up(const Rows& rows, Term atom);
  /// Null if the atom's answers are not known.
  const Rows* rows_of(Term atom);
  /// The values to try for a variable. Rules cannot tell unnamed constants apart, so in the open
  /// universe those in use and one more, which comes last, stand for them all.
  std::vector<Term> domain(const Partial& partial);
  /// In the order of their ids.
  const std::vector<Term>& named();
  /// Visits instances until one gives True. Otherwise Unknown if any may have been missed.
  Truth solve(Partial partial, const std::function<Truth(const Partial&)>& visit);

 protected:
  /// Whether all the answers that match an intensional atom can be had.
  virtual bool offers(Term atom) = 0;
  virtual const Rows* read(Term atom) = 0;
  [[nodiscard]] std::vector<bool> shape_of(Term atom) const {
    std::vector<bool> shape;
    std::ranges::transform(store_.children(atom), std::back_inserter(shape), is_constant);
    return shape;
  }

  Store& store_;
  const Part& part_;
  const Limits& limits_;
  /// The variable or atom at which `solve` last got stuck.
  Term stuck_at_{};

 private:
  using Index = boost::unordered_flat_map<std::size_t, std::vector<std::uint32_t>>;
  std::map<std::pair<const Rows*, std::vector<bool>>, Index> indexes_;
  std::optional<std::vector<Term>> named_;
  Rows no_rows_;
};

}  // namespace udl::grounding
