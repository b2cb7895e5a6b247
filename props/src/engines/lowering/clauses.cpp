// Flattens blocks, binds the variables that no atom binds, and threads masks through the result.
#include "props/src/engines/lowering/clauses.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::engines {
namespace {

bool occurs_in(const Store& store, Term variable, const std::vector<Term>& atoms) {
  return std::ranges::any_of(atoms, [&](Term atom) { return store.occurs_free(variable, atom); });
}

void replace_variable(Store& store, PlainClause& clause, Term variable, Term value) {
  const Substitution substitution{{variable, value}};
  clause.head = substitute(store, clause.head, substitution);
  for (auto* terms : {&clause.atoms, &clause.comparisons, &clause.negated}) {
    for (Term& term : *terms) {
      term = substitute(store, term, substitution);
    }
  }
}

/// Gives the head the union of the masks, which must be consistent.
void unite_masks(Store& store, PlainClause& clause, const std::vector<std::vector<Term>>& masks,
                 std::size_t words) {
  std::vector<Term> result(2 * words, store.constant("0"));
  if (masks.size() == 1) {
    result = masks[0];
  } else if (masks.size() > 1) {
    result = mask_variables(store, words, 0);
    for (std::size_t word = 0; word < result.size(); ++word) {
      auto& operands = clause.unions.emplace_back(result[word], std::vector<Term>{}).second;
      for (const auto& mask : masks) {
        operands.push_back(mask[word]);
      }
    }
    for (std::size_t word = 0; word < words; ++word) {
      clause.disjoint.emplace_back(result[word], result[words + word]);
    }
  }
  clause.head = extended_atom(store, clause.head, result);
}

}  // namespace

Symbol unit_predicate(Store& store, Term update) {
  return made_up(store, fmt::format("{}_{}", store.kind(update) == Kind::Insert ? "plus" : "minus",
                                    store.text(store.predicate(update))));
}

Term extended_atom(Store& store, Term atom, std::span<const Term> more) {
  const auto own = store.children(atom);
  std::vector<Term> arguments(own.begin(), own.end());
  arguments.insert(arguments.end(), more.begin(), more.end());
  return store.atom(store.predicate(atom), arguments);
}

std::vector<Term> mask_variables(Store& store, std::size_t words, std::size_t owner) {
  std::vector<Term> variables;
  for (const char* sign : {"Ins", "Del"}) {
    for (std::size_t word = 1; word <= words; ++word) {
      variables.push_back(made_up_variable(
          store, fmt::format("{}{}{}", sign, owner > 0 ? std::to_string(owner) : "",
                             words > 1 ? fmt::format("_{}", word) : "")));
    }
  }
  return variables;
}

Flattener::Flattener(Store& store, const Schema& schema, std::size_t words, Abilities abilities)
    : store_(store), domain_(schema.domain), words_(words), abilities_(abilities) {
  for (const Component& component : schema.components) {
    for (const Relation& relation : component.relations) {
      if (relation.updating) {
        masked_.insert(relation.predicate);
      }
    }
  }
}

std::vector<PlainPredicate> Flattener::flatten(const Relation& relation,
                                               const Component& component) {
  owner_ = relation.predicate;
  component_ = &component;
  PlainPredicate own{.name = owner_, .arity = relation.arity, .masked = relation.updating};
  for (const auto& [rule, block, variable_count] : relation.definitions) {
    // An update is a call of its unit predicate, which binds its variables like any other.
    Block joined = block;
    auto place = joined.atoms.begin() + std::ssize(rule.body.atoms);
    for (const Term update : rule.body.updates) {
      const Term unit = store_.atom(unit_predicate(store_, update), store_.children(update));
      masked_.insert(store_.predicate(unit));
      place = joined.atoms.insert(place, unit) + 1;
    }
    if (auto clause = clause_of(rule.head, joined, {})) {
      add_masks(*clause, rule.body.atoms.size() + rule.body.updates.size(), own.masked);
      own.clauses.push_back(std::move(*clause));
    }
  }
  helpers_.push_back(std::move(own));
  return std::exchange(helpers_, {});
}

// `context` holds atoms that are true wherever the clause matters. None is recursive with the
// owner, so a negated helper can use them and stay in a lower stratum.
std::optional<PlainClause> Flattener::clause_of(Term head, const Block& block,
                                                const std::vector<Term>& context) {
  PlainClause clause{.head = head, .atoms = block.atoms, .comparisons = block.comparisons};
  std::vector<Term> inner_context;
  std::ranges::copy_if(block.atoms, std::back_inserter(inner_context),
                       [&](Term atom) { return !component_->defines(store_.predicate(atom)); });
  inner_context.insert(inner_context.end(), context.begin(), context.end());
  for (const Choice& choice : block.choices) {
    (choice.negated ? clause.negated : clause.atoms).push_back(atom_for(choice, inner_context));
  }
  if (!solve_equalities(clause)) {
    return std::nullopt;
  }
  bind_variables(clause, context);
  return clause;
}

bool Flattener::is_plain_negation(const Choice& choice) const {
  if (!choice.negated) {
    return false;
  }
  const Block& block = choice.alternatives.front();
  if (block.atoms.size() != 1 || !block.comparisons.empty() || !block.choices.empty()) {
    return false;
  }
  return std::ranges::all_of(block.locals, [&](Term local) {
    return abilities_.blanks_under_not &&
           std::ranges::count(store_.children(block.atoms[0]), local) == 1;
  });
}

Term Flattener::atom_for(const Choice& choice, const std::vector<Term>& context) {
  if (is_plain_negation(choice)) {
    const Block& block = choice.alternatives.front();
    Substitution blanks;
    for (const Term local : block.locals) {
      blanks.emplace_back(local, blank());
    }
    return substitute(store_, block.atoms[0], blanks);
  }
  const auto name = fmt::format("test{}_of_{}", ++tests_, plain_name(store_, owner_));
  PlainPredicate helper{.name = made_up(store_, name), .arity = choice.variables.size()};
  const Term head = store_.atom(helper.name, choice.variables);
  for (const Block& alternative : choice.alternatives) {
    if (auto clause = clause_of(head, alternative, context)) {
      add_masks(*clause, 0, false);
      helper.clauses.push_back(std::move(*clause));
    }
  }
  helpers_.push_back(std::move(helper));
  return head;
}

// Engines differ on whether an equality binds, so none is left to do it. False if constants clash.
bool Flattener::solve_equalities(PlainClause& clause) {
  const auto is_unbound = [&](Term leaf) {
    return is_variable(leaf) && !occurs_in(store_, leaf, clause.atoms);
  };
  std::vector<Term> kept;
  for (std::size_t i = 0; i < clause.comparisons.size(); ++i) {
    const auto [left, right, equal] = sides_of(store_, clause.comparisons[i]);
    if (equal && (is_unbound(left) || is_unbound(right))) {
      const bool forward = is_unbound(left);
      clause.comparisons.erase(clause.comparisons.begin() + static_cast<std::ptrdiff_t>(i--));
      replace_variable(store_, clause, forward ? left : right, forward ? right : left);
    }
  }
  for (const Term comparison : clause.comparisons) {
    const auto [left, right, equal] = sides_of(store_, comparison);
    if (is_variable(left)) {
      kept.push_back(comparison);
    } else if (equal != (left == right)) {
      return false;
    }
  }
  clause.comparisons = std::move(kept);
  return true;
}

void Flattener::bind_variables(PlainClause& clause, const std::vector<Term>& context) {
  std::vector<Term> users = clause.comparisons;
  users.push_back(clause.head);
  users.insert(users.end(), clause.negated.begin(), clause.negated.end());
  for (const Term variable : free_variables(store_, users)) {
    if (!blanks_.contains(variable) && !occurs_in(store_, variable, clause.atoms)) {
      clause.atoms.push_back(guard_for(variable, context));
    }
  }
}

Term Flattener::guard_for(Term variable, const std::vector<Term>& context) {
  for (const Term atom : context) {
    if (store_.occurs_free(variable, atom)) {
      std::vector<Term> arguments;
      for (const Term argument : store_.children(atom)) {
        arguments.push_back(argument == variable || is_constant(argument) ? argument : blank());
      }
      return store_.with_children(atom, arguments);
    }
  }
  used_domain_ = true;
  return store_.atom(domain_, {&variable, 1});
}

// The first `calls` atoms bring their updates. The masks of all others are ignored.
void Flattener::add_masks(PlainClause& clause, std::size_t calls, bool masked) {
  const auto ignored_mask = [&] {
    std::vector<Term> mask(2 * words_);
    std::ranges::generate(mask, [&] { return blank(); });
    return mask;
  };
  std::vector<std::vector<Term>> masks;
  for (std::size_t i = 0; i < clause.atoms.size(); ++i) {
    if (Term& atom = clause.atoms[i]; masked_.contains(store_.predicate(atom))) {
      if (i < calls) {
        masks.push_back(mask_variables(store_, words_, masks.size() + 1));
      }
      atom = extended_atom(store_, atom, i < calls ? masks.back() : ignored_mask());
    }
  }
  for (Term& atom : clause.negated) {
    if (masked_.contains(store_.predicate(atom))) {
      atom = extended_atom(store_, atom, ignored_mask());
    }
  }
  if (masked) {
    unite_masks(store_, clause, masks, words_);
  }
}

Term Flattener::blank() {
  return *blanks_.insert(made_up_variable(store_, std::to_string(blanks_.size()))).first;
}

}  // namespace udl::engines
