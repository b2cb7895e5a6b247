// Compiles one layer at a time. A compiled program holds on every database, so a lower predicate
// without updates can pass for an extensional one, and stay a view.
#include "props/src/engines/sql/recursion.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/engines/sql/views.hpp"
#include "udl/solver/compile.hpp"

namespace udl::engines {
namespace {

struct HardRule {
  const Rule* rule;
  std::string_view reason;
};

std::optional<HardRule> first_hard_rule(const Store& store, const Layer& layer) {
  for (const Relation& relation : layer.relations) {
    for (const Definition& definition : relation.definitions) {
      const std::size_t calls = recursive_calls(store, layer, definition.rule);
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

void copy_rules(const Layer& layer, std::vector<Rule>& rules) {
  for (const Relation& relation : layer.relations) {
    std::ranges::transform(relation.definitions, std::back_inserter(rules), &Definition::rule);
  }
}

/// The rules of the last layer, and of the updating layers that those lead to.
std::vector<Rule> rules_to_compile(const Store& store, std::span<const Layer> layers) {
  std::vector<Rule> rules;
  std::set<Symbol> mentioned;
  const auto is_wanted = [&](const Relation& relation) {
    return relation.updating && mentioned.contains(relation.predicate);
  };
  for (auto layer = layers.rbegin(); layer != layers.rend(); ++layer) {
    if (layer != layers.rbegin() && std::ranges::none_of(layer->relations, is_wanted)) {
      continue;
    }
    const std::size_t first = rules.size();
    copy_rules(*layer, rules);
    for (const Rule& rule : std::span(rules).subspan(first)) {
      for (const Term atom : subterms(store, parts_of(rule.body), Kind::Atom)) {
        mentioned.insert(store.predicate(atom));
      }
    }
  }
  return rules;
}

std::vector<Rule> compiled_rules(const Request& request, std::span<const Layer> layers,
                                 const HardRule& hard) {
  Store& store = request.store;
  if (!request.program.universe.is_finite()) {
    refuse(store, *hard.rule,
           fmt::format("{}, so for SQL it must be compiled first, which takes a finite universe; "
                       "use --universe or --finite",
                       hard.reason));
  }
  const Program part{request.program.universe, rules_to_compile(store, layers)};
  try {
    auto rules = compile(store, part, {.stage = Stage::Factored, .limits = request.limits}).rules;
    std::erase_if(rules, [&](const Rule& rule) {
      return !layers.back().defines(store.predicate(rule.head));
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
  for (std::size_t i = 0; i < schema.layers.size(); ++i) {
    if (const auto hard = first_hard_rule(request.store, schema.layers[i])) {
      std::ranges::move(compiled_rules(request, std::span(schema.layers).first(i + 1), *hard),
                        std::back_inserter(program.rules));
      compiled = true;
    } else {
      copy_rules(schema.layers[i], program.rules);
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
