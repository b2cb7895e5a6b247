// Questions about rules, goals and whole programs.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/program.hpp"
#include "udl/kernel/vocabulary.hpp"

namespace udl {

/// Its atoms, updates and test.
std::vector<Term> parts_of(const Body& body);
/// Its head, then the parts of its body.
std::vector<Term> parts_of(const Rule& rule);
/// Its updates, its atoms, and the atoms in its test.
std::vector<Term> atoms_and_updates(const Store& store, const Body& body);

/// A goal that reports the free variables of `body` whose names do not start with `_`.
Goal goal_of(const Store& store, Body body);

/// Throws InputError for a second arity, an update of an intensional predicate, facts stored for
/// one, or a constant outside the universe, in the program or in `goals`.
void check_well_formed(const Store& store, const Program& program, std::span<const Goal> goals);
/// The same, but for the universe, which the caller may still change.
void check_predicates(const Store& store, const Program& program, std::span<const Goal> goals);
/// Throws InputError if the predicate has an `#input` that was never read. Taking the file for an
/// empty one would give wrong answers.
void require_loaded(const Program& program, Symbol predicate);

/// The words of two of those errors, for whoever else reads facts.
std::string second_arity(std::string_view predicate, std::size_t here, std::size_t elsewhere);
std::string outside_universe(const Store& store, Symbol constant, const Universe& universe);

}  // namespace udl
