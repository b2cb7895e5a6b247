// The conditions on a program that its grammar does not express.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "kernel/internal/faults.hpp"
#include "kernel/internal/programs.hpp"
#include "kernel/internal/sets.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/syntax/search.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

class PredicateCheck {
 public:
  PredicateCheck(const Store& store, const Program& program) : store_(store), program_(program) {
    for (const Rule& rule : program.rules) {
      definitions_.try_emplace(store.predicate(rule.head), &rule);
    }
  }

  void run(std::span<const Goal> goals) {
    for (const Rule& rule : program_.rules) {
      check_arity(rule.head, rule.origin);
      check_body(rule.body, rule.origin);
    }
    for (const Goal& goal : goals) {
      check_body(goal.body, goal.origin);
    }
    for (const auto& [predicate, rows] : program_.facts) {
      check_facts(predicate, rows);
    }
    faults_.throw_if_any();
  }

 private:
  struct Use {
    Term term;
    const Origin* origin;
  };

  void check_body(const Body& body, const Origin& origin) {
    for (const Term use : atoms_and_updates(store_, body)) {
      check_arity(use, origin);
    }
    for (const Term update : body.updates) {
      const Symbol predicate = store_.predicate(update);
      if (definitions_.contains(predicate)) {
        faults_.error(fmt::format("{} updates an intensional predicate; only facts can be updated",
                                  to_string(store_, update)),
                      origin.of(update));
        note_definition(predicate);
      }
    }
  }

  void check_arity(Term use, const Origin& origin) {
    const Symbol predicate = store_.predicate(use);
    const Use first = first_uses_.try_emplace(predicate, Use{use, &origin}).first->second;
    if (arity(use) != arity(first.term)) {
      report_arities(predicate, arity(use), origin.of(use), first);
    }
  }

  void check_facts(Symbol predicate, const Rows& rows) {
    const auto first = first_uses_.find(predicate);
    if (first != first_uses_.end() && arity(first->second.term) != rows.arity()) {
      report_arities(predicate, rows.arity(), find_fact(program_.sources, store_.text(predicate)),
                     first->second);
    }
    if (definitions_.contains(predicate) && !rows.empty()) {
      faults_.error(fmt::format("{} is intensional, so the database cannot hold facts for it",
                                store_.text(predicate)),
                    {});
      note_definition(predicate);
    }
  }

  void report_arities(Symbol predicate, std::size_t found, const Location& place, Use first) {
    faults_.error(second_arity(store_.text(predicate), found, arity(first.term)), place);
    faults_.note(fmt::format("the other use is {}", to_string(store_, first.term)),
                 first.origin->of(first.term));
  }

  void note_definition(Symbol predicate) {
    faults_.note(fmt::format("this rule makes {} intensional", store_.text(predicate)),
                 definitions_.at(predicate)->origin.start);
  }

  [[nodiscard]] std::size_t arity(Term use) const { return store_.children(use).size(); }

  const Store& store_;
  const Program& program_;
  std::map<Symbol, const Rule*> definitions_;
  std::map<Symbol, Use> first_uses_;
  Faults faults_;
};

class UniverseCheck {
 public:
  UniverseCheck(const Store& store, const Universe& universe)
      : store_(store), universe_(universe) {}

  void check(Symbol constant, const auto& locate) {
    if (!universe_.contains(constant) && reported_.insert(constant).second) {
      faults_.error(outside_universe(store_, constant, universe_), locate(constant));
    }
  }

  void check_terms(std::span<const Term> terms, const auto& locate) {
    for (const Term constant : subterms(store_, terms, Kind::Constant)) {
      check(symbol_of(constant), locate);
    }
  }

  void check_clause(std::span<const Term> parts, const Origin& origin) {
    check_terms(parts, [&](Symbol constant) { return origin.of(as_constant(constant)); });
  }

  void finish() const { faults_.throw_if_any(); }

 private:
  const Store& store_;
  const Universe& universe_;
  std::set<Symbol> reported_;
  Faults faults_;
};

}  // namespace

void require_loaded(const Program& program, Symbol predicate) {
  const auto input = std::ranges::find(program.inputs, predicate, &Input::predicate);
  if (input != program.inputs.end() && !program.facts.contains(predicate)) {
    throw InputError("this file is not loaded; call load_facts first", input->location);
  }
}

std::string second_arity(std::string_view predicate, std::size_t here, std::size_t elsewhere) {
  return fmt::format("{} has {} here but {} elsewhere; a predicate has one arity", predicate,
                     counted(here, "argument"), elsewhere);
}

std::string outside_universe(const Store& store, Symbol constant, const Universe& universe) {
  constexpr std::size_t most_shown = 8;
  const auto members = universe.constants();
  const auto shown = as_constants(members.first(std::min(members.size(), most_shown)));
  return fmt::format("the constant {} is outside the universe {{{}{}}}",
                     to_string(store, as_constant(constant)), to_string(store, shown),
                     members.size() > most_shown ? ", ..." : "");
}

void reject_sets(const Store& store, std::span<const Rule> rules, std::span<const Goal> goals) {
  const auto check = [&](const auto& clause) {
    if (const auto found = subterms(store, clause.body.test, Kind::In); !found.empty()) {
      throw InputError(fmt::format("in `{}`: {}", to_string(store, found[0]), no_sets_in_programs),
                       clause.origin.of(store.children(found[0])[0]));
    }
  };
  std::ranges::for_each(rules, check);
  std::ranges::for_each(goals, check);
}

void check_predicates(const Store& store, const Program& program, std::span<const Goal> goals) {
  reject_sets(store, program.rules, goals);
  PredicateCheck(store, program).run(goals);
}

void check_well_formed(const Store& store, const Program& program, std::span<const Goal> goals) {
  check_predicates(store, program, goals);
  if (!program.universe.is_finite()) {
    return;
  }
  UniverseCheck check(store, program.universe);
  for (const Rule& rule : program.rules) {
    check.check_clause(parts_of(rule), rule.origin);
  }
  for (const Goal& goal : goals) {
    check.check_clause(parts_of(goal.body), goal.origin);
  }
  for (const auto& [predicate, rows] : program.facts) {
    for (const Symbol cell : rows.cells()) {
      check.check(cell, [&](Symbol constant) {
        return find_constant(program.sources, store.text(constant));
      });
    }
  }
  check.finish();
}

void check_within(const Store& store, std::span<const Term> terms, const Universe& universe,
                  const std::shared_ptr<const Source>& source) {
  if (!universe.is_finite()) {
    return;
  }
  UniverseCheck check(store, universe);
  check.check_terms(terms, [&](Symbol constant) {
    return source ? find_constant(std::span(&source, 1), store.text(constant)) : Location{};
  });
  check.finish();
}

}  // namespace udl
