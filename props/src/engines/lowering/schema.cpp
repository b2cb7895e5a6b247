// Cuts a program down to what its goals need, and gives unbound variables a domain.
#include "props/src/engines/lowering/schema.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/engines/lowering/unnamed.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engines {
namespace {

constexpr std::string_view predicate_mark = "udl__";
constexpr std::string_view variable_mark = "Udl__";

void reject_marked_names(const Store& store, const Program& program) {
  std::vector<Term> terms;
  for (const Rule& rule : program.rules) {
    std::ranges::copy(parts_of(rule), std::back_inserter(terms));
  }
  for (const Goal& goal : program.goals) {
    std::ranges::copy(parts_of(goal.body), std::back_inserter(terms));
  }
  std::vector<Symbol> names;
  std::ranges::transform(subterms(store, terms, Kind::Variable), std::back_inserter(names),
                         symbol_of);
  for (const auto& [name, predicate] : predicates_of(store, program)) {
    names.push_back(name);
  }
  for (const Symbol name : names) {
    if (is_made_up(store, name)) {
      throw InputError(
          fmt::format("cannot export `{}`: names that start with {} or {} are kept "
                      "for what the export adds",
                      store.text(name), predicate_mark, variable_mark));
    }
  }
}

Relation query_of(Store& store, const Goal& goal, std::string_view name) {
  const Symbol predicate = made_up(store, name);
  const Rule rule{store.atom(predicate, goal.variables), goal.body, goal.origin};
  return {predicate, goal.variables.size(), {define(store, rule)}};
}

std::vector<Relation> queries_of(Store& store, const std::vector<Goal>& goals) {
  std::vector<Relation> queries;
  for (const Goal& goal : goals) {
    const auto name = goals.size() == 1 ? "answer" : fmt::format("answer{}", queries.size() + 1);
    queries.push_back(query_of(store, goal, name));
  }
  return queries;
}

Component component_of(Store& store, const Program& program, const Dependencies& dependencies,
                       const Stratum& stratum) {
  Component component{.recursive = stratum.recursive};
  for (const Symbol predicate : stratum.predicates) {
    Relation relation{.predicate = predicate};
    for (const std::size_t rule : dependencies.rules_of(predicate)) {
      relation.arity = store.children(program.rules[rule].head).size();
      relation.definitions.push_back(define(store, program.rules[rule]));
    }
    component.relations.push_back(std::move(relation));
  }
  return component;
}

void mark_updating(const Store& store, Schema& schema) {
  std::set<Symbol> updating;
  const auto updates = [&](const Relation& relation) {
    return std::ranges::any_of(relation.definitions, [&](const Definition& definition) {
      const Body& body = definition.rule.body;
      return !body.updates.empty() || std::ranges::any_of(body.atoms, [&](Term atom) {
        return updating.contains(store.predicate(atom));
      });
    });
  };
  for (Component& component : schema.components) {
    if (std::ranges::any_of(component.relations, updates)) {
      for (Relation& relation : component.relations) {
        relation.updating = true;
        updating.insert(relation.predicate);
      }
    }
  }
  for (Relation& query : schema.queries) {
    query.updating = updates(query);
  }
}

std::vector<Term> terms_of(const Schema& schema) {
  std::vector<Term> terms;
  for (const Rule* rule : rules_of(schema)) {
    std::ranges::copy(parts_of(*rule), std::back_inserter(terms));
  }
  return terms;
}

void find_tables(const Store& store, const Dependencies& dependencies, Schema& schema) {
  const auto terms = terms_of(schema);
  for (const Kind kind : {Kind::Atom, Kind::Insert, Kind::Delete}) {
    for (const Term atom : subterms(store, terms, kind)) {
      const Symbol predicate = store.predicate(atom);
      if (!dependencies.is_intensional(predicate) && !is_made_up(store, predicate)) {
        schema.tables.emplace(predicate, store.children(atom).size());
      }
    }
  }
}

std::vector<Symbol> open_constants(Store& store, const Program& program, const Schema& schema,
                                   std::size_t unnamed) {
  auto terms = subterms(store, terms_of(schema), Kind::Constant);
  sort_unique(store, terms);
  std::vector<Symbol> constants;
  std::ranges::transform(terms, std::back_inserter(constants), symbol_of);
  const auto named = unnamed > 0 ? constants_of(store, program) : std::vector<Symbol>{};
  for (std::size_t number = 1; constants.size() < terms.size() + unnamed; ++number) {
    const Symbol stand_in = store.intern(fmt::format("unnamed#{}", number));
    if (std::ranges::find(named, stand_in) == named.end()) {
      constants.push_back(stand_in);
    }
  }
  return constants;
}

}  // namespace

std::string rule_text(const Store& store, const Rule& rule) {
  const bool is_goal = is_made_up(store, store.predicate(rule.head));
  return is_goal ? "?- " + to_string(store, rule.body) + "." : to_string(store, rule);
}

void refuse(const Store& store, const Rule& rule, std::string_view reason) {
  throw InputError(fmt::format("cannot export `{}`: {}", rule_text(store, rule), reason),
                   rule.origin.start);
}

Symbol made_up(Store& store, std::string_view name) {
  return store.intern(fmt::format("{}{}", predicate_mark, name));
}

Term made_up_variable(Store& store, std::string_view name) {
  return store.variable(fmt::format("{}{}", variable_mark, name));
}

bool is_made_up(const Store& store, Symbol predicate) {
  const std::string_view name = store.text(predicate);
  return name.starts_with(predicate_mark) || name.starts_with(variable_mark);
}

std::string_view plain_name(const Store& store, Symbol predicate) {
  return store.text(predicate).substr(is_made_up(store, predicate) ? predicate_mark.size() : 0);
}

Term general_atom(Store& store, Symbol predicate, std::size_t arity) {
  std::vector<Term> variables;
  for (std::size_t column = 1; column <= arity; ++column) {
    variables.push_back(store.variable(fmt::format("X{}", column)));
  }
  return store.atom(predicate, variables);
}

std::vector<Goal> general_goals(Store& store, const Program& program) {
  std::vector<Goal> goals;
  std::set<Symbol> seen;
  for (const Rule& rule : program.rules) {
    if (const Symbol predicate = store.predicate(rule.head); seen.insert(predicate).second) {
      const Term atom = general_atom(store, predicate, store.children(rule.head).size());
      goals.push_back(goal_of(store, {.atoms = {atom}}));
    }
  }
  return goals;
}

bool Component::defines(Symbol predicate) const {
  return std::ranges::find(relations, predicate, &Relation::predicate) != relations.end();
}

std::optional<Term> Component::call_in(const Store& store, const Definition& definition) const {
  const auto& atoms = definition.block.atoms;
  const auto call =
      std::ranges::find_if(atoms, [&](Term atom) { return defines(store.predicate(atom)); });
  return call == atoms.end() ? std::nullopt : std::optional(*call);
}

Schema schema_of(Store& store, const Program& program, const Limits& limits) {
  reject_marked_names(store, program);
  const Dependencies dependencies(store, program.rules);
  const auto goals = program.goals.empty() ? general_goals(store, program) : program.goals;
  Body all_goals;
  std::vector<Term> tests;
  for (const Goal& goal : goals) {
    std::ranges::copy(goal.body.atoms, std::back_inserter(all_goals.atoms));
    tests.push_back(goal.body.test);
  }
  all_goals.test = store.conjunction(tests);
  const auto needed = dependencies.needed_by(all_goals);

  Schema schema{.queries = queries_of(store, goals), .domain = made_up(store, "constant")};
  for (const Stratum& stratum : dependencies.strata()) {
    limits.check_time("the export");
    if (needed.contains(stratum.predicates.front())) {
      schema.components.push_back(component_of(store, program, dependencies, stratum));
    }
  }
  mark_updating(store, schema);
  find_tables(store, dependencies, schema);
  const auto listed = program.universe.constants();
  schema.domain_constants =
      program.universe.is_finite()
          ? std::vector(listed.begin(), listed.end())
          : open_constants(store, program, schema, unnamed_constants_needed(store, schema, limits));
  if (program.goals.empty()) {
    schema.queries.clear();
  }
  return schema;
}

Relation open_domain(Store& store, const Schema& schema) {
  std::vector<Term> rows;
  for (const auto& [predicate, arity] : schema.tables) {
    rows.push_back(general_atom(store, predicate, arity));
  }
  sort_unique(store, rows);
  Relation domain{.predicate = schema.domain, .arity = 1};
  const auto add = [&](Term value, Body body) {
    domain.definitions.push_back(
        define(store, {store.atom(schema.domain, {&value, 1}), std::move(body)}));
  };
  for (const Term row : rows) {
    for (const Term cell : store.children(row)) {
      add(cell, {.atoms = {row}});
    }
  }
  for (const Symbol constant : schema.domain_constants) {
    add(as_constant(constant), {});
  }
  return domain;
}

std::vector<const Rule*> rules_of(const Schema& schema) {
  std::vector<const Rule*> rules;
  const auto add = [&](const Relation& relation) {
    for (const Definition& definition : relation.definitions) {
      rules.push_back(&definition.rule);
    }
  };
  for (const Component& component : schema.components) {
    std::ranges::for_each(component.relations, add);
  }
  std::ranges::for_each(schema.queries, add);
  return rules;
}

}  // namespace udl::engines
