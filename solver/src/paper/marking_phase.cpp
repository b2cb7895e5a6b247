// Section 3.1: the marking phase, with stratified negation.
#include <algorithm>
#include <iterator>
#include <string>

#include "kernel/internal/terms.hpp"
#include "solver/internal/dependencies.hpp"
#include "solver/src/paper/notation.hpp"

namespace udl::paper {
namespace {

/// Definition 6 as printed. It negates any one member of Sol for each atom, so an atom keeps its
/// predicate from being false only where all the members hold.
Term comp_of_one_sol(const Context& context, std::span<const Term> x,
                     std::span<const Answer> atoms) {
  const auto& [store, universe, limits, reading] = context;
  std::vector<Term> each_atom;
  for (const auto& [b, u] : atoms) {
    std::vector<Term> some_member;
    for (const Term bu : store.disjuncts(sol(store, u, universe, limits))) {
      const Term c = project(store, store.conjunction({b, bu}), x, universe, limits);
      some_member.push_back(store.disjunction(neg(context, c)));
    }
    each_atom.push_back(store.disjunction(some_member));
  }
  return project(store, store.conjunction(each_atom), x, universe, limits);
}

/// T for any rules: Definition 4, and Definition 9 for those with a formula.
Clauses t(const Context& context, const Rules& db, const Clauses& i) {
  const auto is_plain = [&](const Rule& rule) {
    return std::ranges::all_of(context.store.conjuncts(rule.body.test), [&](Term conjunct) {
      return is_comparison(context.store, conjunct) || is_negated_atom(context.store, conjunct);
    });
  };
  Rules plain;
  Rules extended;
  std::ranges::partition_copy(db, std::back_inserter(plain), std::back_inserter(extended),
                              is_plain);
  return t_not(context, plain, i) | t_e(context, extended, i);
}

/// The facts of the predicates of these atoms, as constrained atoms.
Clauses facts(Store& store, const Database& edb, std::span<const Term> atoms) {
  Clauses found;
  for (const Term atom : atoms) {
    const auto rows = edb.find(store.predicate(atom));
    for (std::size_t row = 0; rows != edb.end() && row < rows->second.size(); ++row) {
      found.insert({store.with_children(atom, as_constants(rows->second[row]))});
    }
  }
  return found;
}

Symbol unused_predicate(Store& store, const Clauses& i) {
  for (std::string name = "goal";; name += '_') {
    const Term p = store.atom(store.intern(name), {});
    if (std::ranges::none_of(i, [&](const Clause& clause) { return defines(store, clause, p); })) {
      return store.predicate(p);
    }
  }
}

}  // namespace

/// Definition 3. Each rule lifts its predicate to the strata that it reads, and above those that it
/// negates, until none has to.
Strata stratification(const Store& store, const Rules& idb) {
  std::map<Symbol, std::size_t> stratum;
  for (const Rule& rule : idb) {
    stratum[store.predicate(rule.head)] = 1;
  }
  for (std::map<Symbol, std::size_t> before; before != stratum;) {
    before = stratum;
    for (const Rule& rule : idb) {
      std::size_t& k = stratum[store.predicate(rule.head)];
      for (const Term atom : rule.body.atoms) {
        k = std::max(k, stratum[store.predicate(atom)]);
      }
      for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
        k = std::max(k, stratum[store.predicate(atom)] + 1);
      }
      if (k > idb.size()) {
        throw InputError("the program is not stratified", rule.origin.start);
      }
    }
  }
  Strata strata;
  for (const Rule& rule : idb) {
    const std::size_t k = stratum[store.predicate(rule.head)];
    strata.resize(std::max(strata.size(), k));
    strata[k - 1].push_back(rule);
  }
  return strata;
}

/// Definition 4. A negated atom is looked up in I like any other, where Comp has put it.
Clauses t_not(const Context& context, const Rules& db, const Clauses& i) {
  Clauses consequences;
  for (const Rule& rule : db) {
    const auto [b, negated] = Test(context.store, rule.body.test);
    std::vector<Term> literals = rule.body.atoms;
    literals.insert(literals.end(), negated.begin(), negated.end());
    for (const Clause& derived :
         resolve(context, {rule.head, {{}, rule.body.updates, b}}, literals, i)) {
      consequences.merge(projected(context, rule, derived));
    }
  }
  return consequences;
}

/// Definition 5.
std::vector<Term> neg(const Context& context, Term c) {
  return context.store.disjuncts(udl::neg(context.store, c, context.universe, context.limits));
}

/// Definition 6. The library's `comp` negates every member of Sol for every atom, and conjoins.
Clauses comp(const Context& context, std::span<const Term> atoms, const Clauses& s) {
  const auto& [store, universe, limits, reading] = context;
  Clauses complement;
  for (const Term atom : atoms) {
    const Term p = general(store, atom);
    const std::span<const Term> x = store.children(p);
    std::vector<Answer> of_p;
    for (const Clause& clause : s) {
      if (defines(store, clause, p)) {
        const Body body = renamed(store, clause, p, x);
        of_p.push_back({body.test, body.updates});
      }
    }
    const Term fails = reading == Reading::CompOneSol ? comp_of_one_sol(context, x, of_p)
                                                      : udl::comp(store, x, of_p, universe, limits);
    for (const Term b : store.disjuncts(fails)) {
      complement.insert({store.negation(p), {.test = b}});
    }
  }
  return complement;
}

/// Definition 7. The facts are a stratum of their own, so that P1 may negate them.
Clauses fix(const Context& context, const Strata& strata, const Database& edb, const Body& goal) {
  Store& store = context.store;
  Rules idb;
  for (const Rules& p : strata) {
    idb.insert(idb.end(), p.begin(), p.end());
  }
  const std::vector<Term> extensional = extensional_atoms(store, idb, goal);
  Clauses m = facts(store, edb, extensional);
  m.merge(comp(context, extensional, m));
  for (const Rules& p : strata) {
    const Clauses atoms =
        least_fixpoint(context, [&](const Clauses& i) { return t(context, p, m | i); });
    m = m | atoms | comp(context, intensional_atoms(store, p), atoms);
  }
  return m;
}

/// A goal is the body of a rule whose head has the variables that it reports.
std::vector<Answer> answer_constraints(const Context& context, const Goal& goal,
                                       const Clauses& fixpoint) {
  Store& store = context.store;
  const Term head = store.atom(unused_predicate(store, fixpoint), goal.variables);
  const auto t_goal = [&](const Clauses&) { return t(context, {{head, goal.body}}, fixpoint); };
  std::vector<Answer> found;
  for (const Clause& atom : least_fixpoint(context, t_goal)) {
    const Body body = renamed(store, atom, head, goal.variables);
    found.push_back({body.test, body.updates});
  }
  return found;
}

std::vector<Answer> answers(const Context& context, const Program& program, const Goal& goal) {
  const Store& store = context.store;
  const std::set<Symbol> needed = Dependencies(store, program.rules).needed_by(goal.body);
  Rules idb = program.rules;
  std::erase_if(idb,
                [&](const Rule& rule) { return !needed.contains(store.predicate(rule.head)); });
  return answer_constraints(context, goal,
                            fix(context, stratification(store, idb), program.facts, goal.body));
}

}  // namespace udl::paper
