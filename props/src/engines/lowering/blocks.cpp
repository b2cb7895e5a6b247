// Pushes negations down to where they become differences, and lifts `exists` into joins.
#include "props/src/engines/lowering/blocks.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"

namespace udl::engines {
namespace {

class BlockBuilder {
 public:
  BlockBuilder(Store& store, const std::vector<Term>& variables)
      : store_(store), taken_(variables.begin(), variables.end()) {}

  [[nodiscard]] std::size_t variable_count() const { return taken_.size(); }

  /// Adds `formula` to the block, or its negation if not `positive`.
  void add(Block& block, Term formula, bool positive) {
    const Kind kind = store_.kind(formula);
    const auto children = store_.children(formula);
    if (kind == Kind::Not) {
      add(block, children[0], !positive);
    } else if (kind == Kind::Equal) {
      block.comparisons.push_back(positive ? formula : store_.negation(formula));
    } else if (kind == Kind::Atom && positive) {
      block.atoms.push_back(formula);
    } else if (kind == (positive ? Kind::And : Kind::Or)) {
      for (const Term child : children) {
        add(block, child, positive);
      }
    } else if (kind == (positive ? Kind::Exists : Kind::Forall)) {
      add(block, open(block, children[0], children[1]), positive);
    } else if (kind == Kind::Or) {
      block.choices.push_back(any_of(formula));
    } else {
      block.choices.push_back({.negated = true,
                               .variables = store_.free_variables(formula),
                               .alternatives = {block_of(formula, !positive)}});
    }
  }

 private:
  Block block_of(Term formula, bool positive) {
    Block block;
    add(block, formula, positive);
    return block;
  }

  Choice any_of(Term disjunction) {
    Choice choice{.variables = store_.free_variables(disjunction), .alternatives = {}};
    for (const Term child : store_.children(disjunction)) {
      choice.alternatives.push_back(block_of(child, true));
    }
    return choice;
  }

  /// The body of a quantifier, whose variable now belongs to the block.
  Term open(Block& block, Term variable, Term body) {
    if (!store_.occurs_free(variable, body)) {
      return body;
    }
    const Term local =
        fresh_variable(store_, variable, [this](Term name) { return taken_.contains(name); });
    taken_.insert(local);
    block.locals.push_back(local);
    return substitute(store_, body, {{variable, local}});
  }

  Store& store_;
  std::set<Term> taken_;
};

bool is_joined(const Store& store, const Block& block, Term variable) {
  const auto holds = [&](Term term) { return store.occurs_free(variable, term); };
  return std::ranges::any_of(block.atoms, holds) || std::ranges::any_of(block.comparisons, holds);
}

std::vector<Choice*> choices_with(Block& block, Term variable) {
  std::vector<Choice*> users;
  for (Choice& choice : block.choices) {
    if (std::ranges::count(choice.variables, variable) > 0) {
      users.push_back(&choice);
    }
  }
  return users;
}

/// `exists Y (A ; B)` is `exists Y (A) ; exists Y (B)`, where atoms can bind Y and no domain must.
void sink_locals(const Store& store, Block& block, const std::vector<Term>& kept) {
  std::erase_if(block.locals, [&](Term local) {
    const auto users = choices_with(block, local);
    if (users.size() != 1 || users[0]->negated || is_joined(store, block, local) ||
        std::ranges::count(kept, local) > 0) {
      return false;
    }
    std::erase(users[0]->variables, local);
    for (Block& alternative : users[0]->alternatives) {
      if (is_joined(store, alternative, local) || !choices_with(alternative, local).empty()) {
        alternative.locals.push_back(local);
      }
    }
    return true;
  });
  for (Choice& choice : block.choices) {
    for (Block& alternative : choice.alternatives) {
      sink_locals(store, alternative, {});
    }
  }
}

}  // namespace

Definition define(Store& store, Rule rule) {
  Block block{.locals = free_variables(store, parts_of(rule)), .atoms = rule.body.atoms};
  BlockBuilder builder(store, block.locals);
  builder.add(block, rule.body.test, true);
  std::vector<Term> results = rule.body.updates;
  results.push_back(rule.head);
  sink_locals(store, block, free_variables(store, results));
  return {std::move(rule), std::move(block), builder.variable_count()};
}

Comparison sides_of(const Store& store, Term comparison) {
  const bool equal = store.kind(comparison) == Kind::Equal;
  const auto sides = store.children(equal ? comparison : store.children(comparison)[0]);
  return {sides[0], sides[1], equal};
}

}  // namespace udl::engines
