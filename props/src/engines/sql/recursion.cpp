// Compiles one component at a time. A compiled program holds on every database, so a lower
// predicate without updates can pass for an extensional one, and stay a view.
#include "props/src/engines/sql/recursion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/solver/compile.hpp"

namespace udl::engines {
namespace {

struct HardRule {
  const Rule* rule;
  std::string_view reason;
};

std::optional<HardRule> first_hard_rule(const Store& store, const Component& component) {
  for (const Relation& relation : component.relations) {
    for (const Definition& definition : relation.definitions) {
      const auto calls = std::ranges::count_if(definition.rule.body.atoms, [&](Term atom) {
        return component.defines(store.predicate(atom));
      });
      if (calls > 1) {
        return HardRule{&definition.rule, "its recursion is not linear"};
      }
      if (calls == 1 && relation.updating) {
        return HardRule{&definition.rule, "its recursion collects updates"};
      }
    }
  }
  return std::nullopt;
}

void copy_rules(const Component& component, std::vector<Rule>& rules) {
  for (const Relation& relation : component.relations) {
    std::ranges::transform(relation.definitions, std::back_inserter(rules), &Definition::rule);
  }
}

/// The rules of the last component, and of the updating components that those lead to.
std::vector<Rule> rules_to_compile(const Store& store, std::span<const Component> components) {
  std::vector<Rule> rules;
  std::set<Symbol> mentioned;
  const auto is_wanted = [&](const Relation& relation) {
    return relation.updating && mentioned.contains(relation.predicate);
  };
  for (auto component = components.rbegin(); component != components.rend(); ++component) {
    if (component != components.rbegin() && std::ranges::none_of(component->relations, is_wanted)) {
      continue;
    }
    const std::size_t first = rules.size();
    copy_rules(*component, rules);
    for (const Rule& rule : std::span(rules).subspan(first)) {
      for (const Term atom : subterms(store, parts_of(rule.body), Kind::Atom)) {
        mentioned.insert(store.predicate(atom));
      }
    }
  }
  return rules;
}

std::vector<Rule> compiled_rules(const Request& request, std::span<const Component> components,
                                 const HardRule& hard) {
  Store& store = request.store;
  if (!request.program.universe.is_finite()) {
    refuse(store, *hard.rule,
           fmt::format("{}, so for SQL it must be compiled first, which takes a finite universe; "
                       "use --universe or --finite",
                       hard.reason));
  }
  const Program part{request.program.universe, rules_to_compile(store, components)};
  try {
    auto rules = compile(store, part, {.stage = Stage::Factored, .limits = request.limits}).rules;
    std::erase_if(rules, [&](const Rule& rule) {
      return !components.back().defines(store.predicate(rule.head));
    });
    return rules;
  } catch (const LimitReached& reached) {
    throw LimitReached(
        reached.limit(),
        fmt::format("cannot export `{}`: {}, so for SQL it must be compiled first; {}",
                    rule_text(store, *hard.rule), hard.reason, reached.diagnostics().at(0).message),
        hard.rule->origin.start);
  }
}

}  // namespace

bool compile_hard_recursion(const Request& request, Schema& schema) {
  Program program{.universe = request.program.universe, .goals = request.program.goals};
  bool compiled = false;
  for (std::size_t i = 0; i < schema.components.size(); ++i) {
    if (const auto hard = first_hard_rule(request.store, schema.components[i])) {
      std::ranges::move(compiled_rules(request, std::span(schema.components).first(i + 1), *hard),
                        std::back_inserter(program.rules));
      compiled = true;
    } else {
      copy_rules(schema.components[i], program.rules);
    }
  }
  if (compiled) {
    auto tables = std::move(schema.tables);
    schema = schema_of(request.store, program, request.limits);
    schema.tables.merge(tables);
  }
  return compiled;
}

}  // namespace udl::engines
