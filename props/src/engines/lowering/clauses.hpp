// Turns blocks into clauses, as Lloyd and Topor do: each inner formula becomes a predicate.
#pragma once

#include <optional>
#include <set>
#include <vector>

#include "props/src/engines/lowering/plain.hpp"

namespace udl::engines {

/// The predicate that holds the mask of each single update like this one: `plus_p` or `minus_p`.
Symbol unit_predicate(Store& store, Term update);
/// `atom` with more arguments.
Term extended_atom(Store& store, Term atom, std::span<const Term> more);
/// `I1, ..., D1, ...` for the words of one mask, told from other masks by `owner`.
std::vector<Term> mask_variables(Store& store, std::size_t words, std::size_t owner);

class Flattener {
 public:
  Flattener(Store& store, const Schema& schema, std::size_t words, Abilities abilities);

  /// The predicates for the relation's inner formulas, and then its own.
  std::vector<PlainPredicate> flatten(const Relation& relation, const Component& component);
  [[nodiscard]] bool used_domain() const { return used_domain_; }

 private:
  std::optional<PlainClause> clause_of(Term head, const Block& block,
                                       const std::vector<Term>& context);
  Term atom_for(const Choice& choice, const std::vector<Term>& context);
  [[nodiscard]] bool is_plain_negation(const Choice& choice) const;
  bool solve_equalities(PlainClause& clause);
  void bind_variables(PlainClause& clause, const std::vector<Term>& context);
  Term guard_for(Term variable, const std::vector<Term>& context);
  void add_masks(PlainClause& clause, std::size_t calls, bool masked);
  Term blank();

  Store& store_;
  Symbol domain_;
  std::size_t words_;
  Abilities abilities_;
  std::set<Symbol> masked_;
  bool used_domain_ = false;
  std::set<Term> blanks_;
  std::size_t tests_ = 0;

  // The relation being flattened.
  Symbol owner_{};
  const Component* component_ = nullptr;
  std::vector<PlainPredicate> helpers_;
};

}  // namespace udl::engines
