// The predicates and constants that a program or a formula uses.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "udl/kernel/program.hpp"

namespace udl {

struct Predicate {
  std::size_t arity = 0;
  bool intensional = false;
};

/// Every predicate of the rules, the facts and the program's goals.
std::map<Symbol, Predicate> predicates_of(const Store& store, const Program& program);

/// Every constant of the rules, the facts and the program's goals, in the order of their texts.
/// `--finite` makes a universe of these.
std::vector<Symbol> constants_of(const Store& store, const Program& program);
std::vector<Symbol> constants_of(const Store& store, std::span<const Term> terms);
/// Those, and the integers of their sets. Throws LimitReached past `max_listed_integers`.
std::vector<Symbol> constants_and_members_of(Store& store, std::span<const Term> terms);

/// Whether both are open, or both list the same constants in any order.
bool same_constants(const Universe& left, const Universe& right);

/// Throws InputError for a constant outside the universe, pointing into `source` if there is one.
void check_within(const Store& store, std::span<const Term> terms, const Universe& universe,
                  const std::shared_ptr<const Source>& source = nullptr);

/// Adds all but the goals of `addition`, as if both had been read together: the facts of a
/// predicate that has a rule become rules. Its `#universe` and `#table` replace the program's.
/// Throws InputError, and changes nothing, if the two give a predicate different arities.
void merge(Store& store, Program& program, const Program& addition);

}  // namespace udl
