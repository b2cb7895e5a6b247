// Puts a plain program together: the data, the masks, the rules, and what the goals show.
#include "props/src/engines/lowering/plain.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/terms.hpp"
#include "props/src/engines/lowering/clauses.hpp"

namespace udl::engines {
namespace {

using PlainPredicates = std::vector<PlainPredicate>;

void append_predicates(PlainPredicates& all, PlainPredicates more) {
  std::ranges::move(more, std::back_inserter(all));
}

void check_updates(const Store& store, const Program& program, const Schema& schema,
                   Abilities abilities) {
  for (const Rule* rule : rules_of(schema)) {
    if (!rule->body.updates.empty() && !abilities.bit_masks) {
      refuse(store, *rule, "it has updates, and this engine has no arithmetic to carry them in");
    }
    if (!rule->body.updates.empty() && !program.universe.is_finite()) {
      refuse(store, *rule,
             "it has updates, which this engine takes only over a finite universe; "
             "use --universe or --finite");
    }
  }
  for (const Relation& query : schema.queries) {
    if (query.updating && &query != &schema.queries.back()) {
      refuse(store, query.definitions[0].rule,
             "its updates change what the next goal reads, and this engine has one state only; "
             "choose a goal with --goal, or export to SQL");
    }
  }
}

PlainPredicates data_of(const Store& store, const Program& program, const Schema& schema) {
  PlainPredicates tables;
  for (const auto& [predicate, arity] : schema.tables) {
    const auto rows = program.facts.find(predicate);
    tables.push_back({.name = predicate,
                      .arity = arity,
                      .extensional = true,
                      .facts = rows == program.facts.end() ? Rows() : sorted(store, rows->second)});
  }
  std::ranges::sort(tables, {},
                    [&](const PlainPredicate& table) { return store.text(table.name); });
  return tables;
}

Symbol effect_predicate(Store& store, Kind kind, Symbol predicate) {
  return made_up(store, fmt::format("{}_{}", kind == Kind::Insert ? "insert" : "delete",
                                    store.text(predicate)));
}

/// One update of each sign and predicate.
std::vector<Term> kinds_of_update(const Store& store, const Masks& masks) {
  std::vector<Term> samples;
  std::set<std::pair<Kind, Symbol>> seen;
  std::ranges::copy_if(masks.updates(), std::back_inserter(samples), [&](Term update) {
    return seen.emplace(store.kind(update), store.predicate(update)).second;
  });
  return samples;
}

PlainPredicates units_of(Store& store, const Masks& masks) {
  PlainPredicates units;
  for (const Term update : masks.updates()) {
    const Symbol name = unit_predicate(store, update);
    const auto arguments = store.children(update);
    auto row = masks.encode(store, {&update, 1});
    std::ranges::transform(arguments, std::inserter(row, row.begin()), symbol_of);
    auto unit = std::ranges::find(units, name, &PlainPredicate::name);
    if (unit == units.end()) {
      unit = units.insert(
          unit,
          {.name = name, .arity = arguments.size(), .masked = true, .facts = Rows(row.size())});
    }
    unit->facts.add(row);
  }
  return units;
}

/// The updates like `sample` that some answer of the query makes.
PlainPredicate effect_of(Store& store, const Relation& query, Term sample, std::size_t words) {
  const Kind kind = store.kind(sample);
  PlainPredicate effect{.name = effect_predicate(store, kind, store.predicate(sample)),
                        .arity = store.children(sample).size(),
                        .shown = true};
  const auto asked = mask_variables(store, words, 0);
  const auto single = mask_variables(store, words, 1);
  std::vector<Term> answer;
  for (std::size_t column = 0; column < query.arity; ++column) {
    answer.push_back(made_up_variable(store, std::to_string(column)));
  }
  const Term unit = general_atom(store, unit_predicate(store, sample), effect.arity);
  for (std::size_t word = 0; word < words; ++word) {
    const std::size_t index = kind == Kind::Insert ? word : words + word;
    effect.clauses.push_back(
        {.head = general_atom(store, effect.name, effect.arity),
         .atoms = {extended_atom(store, store.atom(query.predicate, answer), asked),
                   extended_atom(store, unit, single)},
         .overlapping = {{asked[index], single[index]}}});
  }
  return effect;
}

/// The update phase.
PlainPredicates effects_of(Store& store, const Relation& query, const Masks& masks) {
  PlainPredicates effects;
  PlainPredicate conflict{.name = made_up(store, "conflict"), .shown = true};
  std::map<Symbol, Term> first_effect;
  for (const Term sample : kinds_of_update(store, masks)) {
    effects.push_back(effect_of(store, query, sample, masks.words()));
    const Term atom = effects.back().clauses[0].head;
    if (const auto [other, added] = first_effect.emplace(store.predicate(sample), atom); !added) {
      conflict.clauses.push_back(
          {.head = store.atom(conflict.name, {}), .atoms = {other->second, atom}});
    }
  }
  effects.push_back(std::move(conflict));
  return effects;
}

PlainPredicates domain_of(Store& store, const Program& program, const Schema& schema,
                          Flattener& flattener) {
  if (program.universe.is_finite()) {
    return {{.name = schema.domain, .arity = 1, .facts = Rows(1, schema.domain_constants)}};
  }
  return flattener.flatten(open_domain(store, schema), {});
}

}  // namespace

PlainProgram plain_program(Store& store, const Program& program, Abilities abilities,
                           const Limits& limits) {
  const Schema schema = schema_of(store, program, limits);
  check_updates(store, program, schema, abilities);
  PlainProgram plain{data_of(store, program, schema), Masks(store, schema, program.universe)};
  Flattener flattener(store, schema, plain.masks.words(), abilities);
  PlainPredicates rules;
  for (const Component& component : schema.components) {
    for (const Relation& relation : component.relations) {
      limits.check_time("the export");
      append_predicates(rules, flattener.flatten(relation, component));
      rules.back().shown = schema.queries.empty();
    }
  }
  for (const Relation& query : schema.queries) {
    append_predicates(rules, flattener.flatten(query, {}));
    rules.back().shown = true;
    if (query.updating) {
      append_predicates(rules, effects_of(store, query, plain.masks));
    }
  }
  if (flattener.used_domain()) {
    append_predicates(plain.predicates, domain_of(store, program, schema, flattener));
  }
  append_predicates(plain.predicates, units_of(store, plain.masks));
  append_predicates(plain.predicates, std::move(rules));
  return plain;
}

std::vector<Term> shown_atoms(Store& store, const PlainProgram& plain,
                              const props::Expected& expected) {
  const Symbol name = made_up(store, "answer");
  const bool masked = std::ranges::find(plain.predicates, name, &PlainPredicate::name)->masked;
  std::vector<Term> atoms;
  for (const auto& [values, updates] : expected.answers) {
    const auto mask = masked ? plain.masks.encode(store, updates) : std::vector<Symbol>{};
    atoms.push_back(
        extended_atom(store, store.atom(name, as_constants(values)), as_constants(mask)));
    for (const Term update : updates) {
      const Symbol effect = effect_predicate(store, store.kind(update), store.predicate(update));
      atoms.push_back(store.atom(effect, store.children(update)));
    }
  }
  if (expected.status == props::Status::Conflict) {
    atoms.push_back(store.atom(made_up(store, "conflict"), {}));
  }
  sort_unique(store, atoms);
  return atoms;
}

}  // namespace udl::engines
