#include "solver/src/explanation/instrumented.hpp"

#include <algorithm>
#include <string>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/explanation/folding.hpp"

namespace udl::explanation {
namespace {

std::size_t quantifiers_in(const Store& store, Term formula) {
  std::size_t count = is_quantifier(store.kind(formula)) ? 1 : 0;
  for (const Term child : store.children(formula)) {
    count += quantifiers_in(store, child);
  }
  return count;
}

}  // namespace

bool is_fact(const Store& store, const Rule& rule) {
  return rule.body == Body{} && is_ground(store, rule.head);
}

Adornment constants_in(const Store& store, Term atom) {
  Adornment bound;
  std::ranges::transform(store.children(atom), std::back_inserter(bound), is_constant);
  return bound;
}

InstrumentedProgram::InstrumentedProgram(Store& store, const Program& source, const Goal& goal,
                                         const Options& options, Named named)
    : store_(store),
      source_(source),
      options_(options),
      named_(named),
      dependencies_(store, source.rules),
      safety_(store, source.rules, dependencies_, options.limits),
      names_(store, source, goal),
      goal_{store.atom(names_.predicate(), goal.variables), goal.body},
      domain_(names_.predicate()),
      seeds_(names_.predicate()) {
  const std::set<Symbol> needed = dependencies_.needed_by(goal.body);
  for (const Symbol predicate : needed) {
    if (dependencies_.is_intensional(predicate)) {
      derived_.insert(predicate);
    } else if (source.facts.contains(predicate)) {
      program_.facts.emplace(predicate, source.facts.at(predicate));
    }
  }
  find_conflicting(needed);
  for (std::size_t index = 0; index < source.rules.size(); ++index) {
    const Rule& rule = source.rules[index];
    if (needed.contains(store.predicate(rule.head))) {
      is_fact(store, rule) ? add_intensional_fact(rule.head) : add_written(index);
    }
  }
  add_written(std::nullopt);
  choose_universe();
}

void InstrumentedProgram::find_conflicting(const std::set<Symbol>& needed) {
  for (const Symbol predicate : needed) {
    for (const std::size_t rule : dependencies_.rules_of(predicate)) {
      for (const Term update : source_.rules[rule].body.updates) {
        (store_.kind(update) == Kind::Insert ? inserted_ : deleted_)
            .insert(store_.predicate(update));
      }
    }
  }
  const auto brings_risk = [this](Term part) {
    return is_update(store_.kind(part)) ? is_contested(store_.predicate(part))
                                        : can_conflict(store_.predicate(part));
  };
  for (const Stratum& stratum : dependencies_.strata()) {
    if (std::ranges::any_of(stratum.rules, [&](std::size_t rule) {
          const Body& body = source_.rules[rule].body;
          return std::ranges::any_of(body.updates, brings_risk) ||
                 std::ranges::any_of(body.atoms, brings_risk);
        })) {
      conflicting_.insert(stratum.predicates.begin(), stratum.predicates.end());
    }
  }
}

void InstrumentedProgram::add_written(std::optional<std::size_t> index) {
  options_.limits.check_time("the rules to be explained");
  const Rule& rule = written(index);
  std::vector<Term> stored = rule.body.atoms;
  std::erase_if(stored, [this](Term atom) { return is_derived(store_.predicate(atom)); });
  std::vector<Term> only_named = free_variables(store_, stored);
  std::erase_if(only_named, [&](Term variable) { return store_.occurs_free(variable, rule.head); });
  const std::size_t variables =
      free_variables(store_, parts_of(rule)).size() + quantifiers_in(store_, rule.body.test);
  unnamed_needed_ = std::max(unnamed_needed_, variables - only_named.size());

  const std::vector<Rule> pieces = fold_unused_variables(store_, rule, safety_, names_);
  for (const Rule& piece : pieces) {
    const bool is_last = &piece == &pieces.back();
    record(piece, is_last ? RecordedRule::Kind::Written : RecordedRule::Kind::Fold, index);
  }
}

void InstrumentedProgram::add_intensional_fact(Term fact) {
  const auto arguments = store_.children(fact);
  const auto [stored, is_new] = facts_of_.try_emplace(store_.predicate(fact));
  if (is_new) {
    stored->second = names_.predicate();
    const std::vector<Term> columns = names_.variables(arguments.size());
    record({store_.with_children(fact, columns), {.atoms = {store_.atom(stored->second, columns)}}},
           RecordedRule::Kind::Facts, std::nullopt);
  }
  add_fact(store_, program_.facts, store_.atom(stored->second, arguments));
}

void InstrumentedProgram::record(const Rule& rule, RecordedRule::Kind kind,
                                 std::optional<std::size_t> source) {
  const auto head = store_.children(rule.head);
  std::vector<Term> columns(head.begin(), head.end());
  std::ranges::copy_if(free_variables(store_, parts_of(rule.body)), std::back_inserter(columns),
                       [&](Term variable) { return !store_.occurs_free(variable, rule.head); });
  const Term instance = store_.atom(names_.predicate(), columns);
  const Term test = instrumented_test(rule.body.test);
  program_.rules.push_back({instance, {rule.body.atoms, rule.body.updates, test}});
  program_.rules.push_back({rule.head, {.atoms = {instance}}});
  derived_.insert(store_.predicate(rule.head));

  std::vector<Term> premises = rule.body.atoms;
  std::erase_if(premises, [this](Term atom) { return !is_derived(store_.predicate(atom)); });
  recorded_.push_back({kind, source, rule.head, instance, std::move(premises), rule.body.updates});
}

// Each test becomes a comparison or a negated atom. So the engine takes no values from a test, and
// calls a rule's positive atoms as the definition of safety does.
Term InstrumentedProgram::instrumented_test(Term test) {
  std::vector<Term> conjuncts = store_.conjuncts(test);
  for (Term& conjunct : conjuncts) {
    if (const Term negated = opposite(store_, conjunct); store_.kind(negated) == Kind::Atom) {
      conjunct = store_.negation(tested(negated));
    } else if (!is_comparison(store_, conjunct)) {
      conjunct = store_.negation(refutation_of(conjunct));
    }
  }
  return store_.conjunction(conjuncts);
}

Term InstrumentedProgram::refutation_of(Term test) {
  const auto [entry, is_new] = refutations_.try_emplace(test);
  if (is_new) {
    entry->second = store_.atom(names_.predicate(), store_.free_variables(test));
    const Term denial = opposite(store_, over_finite_universe(test));
    program_.rules.push_back({entry->second, {.test = denial}});
    derived_.insert(store_.predicate(entry->second));
  }
  return entry->second;
}

// Quantified variables are bound by `domain_`, so the engine makes no call that is unsafe in the
// open universe just because this one is finite.
Term InstrumentedProgram::over_finite_universe(Term formula) {
  const Kind kind = store_.kind(formula);
  if (source_.universe.is_finite() || is_leaf(formula)) {
    return formula;
  }
  if (kind == Kind::Atom) {
    return tested(formula);
  }
  std::vector<Term> children;
  for (const Term child : store_.children(formula)) {
    children.push_back(over_finite_universe(child));
  }
  if (is_quantifier(kind)) {
    const Term member = store_.atom(domain_, std::span(children).first(1));
    children[1] = kind == Kind::Exists ? store_.conjunction({member, children[1]})
                                       : store_.disjunction({store_.negation(member), children[1]});
  }
  return store_.with_children(formula, children);
}

// Updates on variables that nothing binds can need any number of unnamed constants to stay apart.
// So a test reads such a predicate from its answers in the open universe, which are constraints.
Term InstrumentedProgram::tested(Term atom) {
  const Symbol predicate = store_.predicate(atom);
  const std::size_t arity = store_.children(atom).size();
  if (source_.universe.is_finite() || !can_conflict(predicate) ||
      safety_.is_safe({predicate, Adornment(arity, true)})) {
    return atom;
  }
  const auto [entry, is_new] = tested_as_.try_emplace(predicate);
  if (is_new) {
    entry->second = names_.predicate();
    const std::vector<Term> columns = names_.variables(arity);
    const Goal whole{{.test = store_.atom(predicate, columns)}, columns};
    for (const Answer& answer : answers(store_, source_, whole, options_).list(store_)) {
      program_.rules.push_back({store_.atom(entry->second, columns), {.test = answer.constraint}});
    }
  }
  return store_.atom(entry->second, store_.children(atom));
}

void InstrumentedProgram::choose_universe() {
  if (source_.universe.is_finite()) {
    program_.universe = source_.universe;
    return;
  }
  // Sorting the constants of the facts, as `constants_of` does, would take longer than many goals.
  std::vector<Symbol> constants;
  is_needed_constant_.resize(store_.symbol_count());
  const auto add = [&](Symbol constant) {
    if (!is_needed_constant_[index_of(constant)]) {
      is_needed_constant_[index_of(constant)] = true;
      constants.push_back(constant);
    }
  };
  std::ranges::for_each(constants_of(store_, Program{.rules = program_.rules}), add);
  for (const auto& [predicate, rows] : program_.facts) {
    std::ranges::for_each(rows.cells(), add);
  }
  for (std::size_t number = 0; number < unnamed_needed_; ++number) {
    constants.push_back(symbol_of(unnamed(number)));
  }
  program_.universe = Universe::finite(constants);
  program_.facts.emplace(domain_, Rows(1, constants));
}

bool InstrumentedProgram::is_named(const std::string& text) {
  const std::optional<Symbol> symbol = store_.find(text);
  if (!symbol) {
    return false;
  }
  if (index_of(*symbol) < is_needed_constant_.size() && is_needed_constant_[index_of(*symbol)]) {
    return true;
  }
  if (named_ == Named::ByTheProgram && !all_constants_) {
    all_constants_ = constants_of(store_, source_);
  }
  return all_constants_ &&
         std::ranges::binary_search(*all_constants_, store_.text(*symbol), {},
                                    [this](Symbol each) { return store_.text(each); });
}

Term InstrumentedProgram::unnamed(std::size_t number) {
  while (unnamed_.size() <= number) {
    if (const std::string text = "other" + std::to_string(++last_suffix_); !is_named(text)) {
      is_unnamed_.insert(unnamed_.emplace_back(store_.constant(text)));
    }
  }
  return unnamed_[number];
}

bool InstrumentedProgram::has_finite_answers(Term atom) {
  return source_.universe.is_finite() || is_ground(store_, atom) ||
         safety_.is_safe({store_.predicate(atom), constants_in(store_, atom)});
}

// The engine passes on what a goal's constants lead to, so each row of seeds starts with one.
Goal InstrumentedProgram::goal_calling(std::span<const Term> calls) {
  const Adornment bound = constants_in(store_, calls.front());
  const std::vector<Term> columns = names_.variables(bound.size());
  std::vector<Term> seed = bound_arguments(columns, bound);
  seed.insert(seed.begin(), as_constant(seeds_));
  Rows seeds(seed.size());
  for (const Term call : calls) {
    std::vector row{seeds_};
    std::ranges::transform(bound_arguments(store_.children(call), bound), std::back_inserter(row),
                           symbol_of);
    seeds.add(row);
  }
  program_.facts.insert_or_assign(seeds_, std::move(seeds));
  return {{.atoms = {store_.atom(seeds_, seed), store_.with_children(calls.front(), columns)}}};
}

}  // namespace udl::explanation
