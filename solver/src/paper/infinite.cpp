// Not in the paper, whose Theorem 4 fails in the open universe. `p :- +q(Y).  p :- +q(Y), p.` has
// the atoms `p :- +q(Y)`, `p :- +q(Y), +q(_1)` and so on, and none is redundant.
//
// A local variable can be a constant that nothing else names. So what an atom can take part in
// depends only on its outline: when it holds, and its updates with the local variables blanked out.
// If an atom descends from one with the same outline and fewer local variables, the derivation
// between them can be repeated for ever. Outlines are finitely many, so every T↑ω that does not end
// comes to such a pair.
#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/paper/notation.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::paper {
namespace {

std::vector<Term> outline(const Context& context, const Clause& atom) {
  Store& store = context.store;
  const Term head = general(store, atom.head);
  const std::span<const Term> x = store.children(head);
  const Body body = renamed(store, atom, head, x);
  Substitution blanks;
  for (const Term local : local_variables(store, body, x)) {
    blanks.emplace_back(local, store.variable("_0"));
  }
  std::vector<Term> parts = substitute(store, body, blanks).updates;
  sort_unique(store, parts);
  parts.push_back(head);
  parts.push_back(project(store, condition(context, body), x, context.universe, context.limits));
  return parts;
}

}  // namespace

Clause unless_infinite(const Context& context, const Rule& rule, Clause atom) {
  const Store& store = context.store;
  const std::vector<Term> locals = local_variables(store, atom.body, store.children(atom.head));
  if (atom.ancestors.try_emplace(outline(context, atom), locals.size()).first->second >=
      locals.size()) {
    return atom;
  }
  const std::vector<Term> written = variables_of(store, rule.head, rule.body);
  const auto unbound = std::ranges::find_first_of(written, locals);
  const bool is_here = unbound != written.end();
  throw LimitReached(
      Limit::InfiniteAnswers,
      fmt::format("infinitely many answers: each round of `{}` adds updates for another value of "
                  "{}, which nothing binds; bind it, or give a finite universe",
                  to_string(store, rule),
                  is_here ? fmt::format("`{}`", to_string(store, *unbound))
                          : "a variable of a rule that it calls"),
      rule.origin.of(is_here ? *unbound : rule.head));
}

}  // namespace udl::paper
