// Questions about terms that every layer asks. Each visits a shared subterm once.
#pragma once

#include <span>
#include <vector>

#include "udl/kernel/term.hpp"

namespace udl {

constexpr bool is_leaf(Term term) { return is_variable(term) || is_constant(term); }
constexpr bool is_quantifier(Kind kind) { return kind == Kind::Exists || kind == Kind::Forall; }
constexpr bool is_update(Kind kind) { return kind == Kind::Insert || kind == Kind::Delete; }
constexpr std::size_t index_of(Symbol symbol) { return static_cast<std::size_t>(symbol); }

/// `s = t` or `s != t`.
bool is_comparison(const Store& store, Term formula);
/// Whether no argument of an atom or update is a variable.
bool is_ground(const Store& store, Term atom);

/// The distinct subterms of one kind, in order of first occurrence, bound variables included.
/// The ends of a range do not count as constants, since they may lie outside the universe.
std::vector<Term> subterms(const Store& store, std::span<const Term> terms, Kind kind);
std::vector<Term> subterms(const Store& store, Term term, Kind kind);
/// In order of first occurrence.
std::vector<Term> free_variables(const Store& store, std::span<const Term> terms);

/// The opposite formula, without stacking one `not` on another.
Term opposite(Store& store, Term formula);
/// `exists V1, ..., Vn (body)`
Term exists_all(Store& store, std::span<const Term> variables, Term body);
/// The atom that an update inserts or deletes.
Term updated_atom(Store& store, Term update);
std::vector<Term> as_constants(std::span<const Symbol> row);

/// Sorts by `Store::less` and drops repeats.
void sort_unique(const Store& store, std::vector<Term>& terms);

}  // namespace udl
