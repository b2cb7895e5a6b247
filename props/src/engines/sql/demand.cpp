// Only the atoms of a block and the arguments of a head matter to a SELECT, so a copy of a rule
// keeps its own text for messages.
#include "props/src/engines/sql/demand.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>
#include <set>

#include "kernel/internal/terms.hpp"
#include "props/src/engines/sql/bindings.hpp"

namespace udl::engines {
namespace {

// A call past one of these limits reads the whole relation.
// Copies beyond the first of each predicate, which could otherwise be exponentially many.
constexpr std::size_t most_further_copies = 32;
// Calls within calls, each of which takes room on the stack.
constexpr std::size_t deepest_call = 200;
// Atoms in the rule of a demand, which must stay within SQLite's limit on a join.
constexpr std::size_t most_demand_atoms = 16;

class DemandRestrictor {
 public:
  DemandRestrictor(Store& store, const Schema& schema, const Limits& limits)
      : store_(store), schema_(schema), limits_(limits) {
    for (const Component& component : schema.components) {
      for (const Relation& relation : component.relations) {
        component_of_.emplace(relation.predicate, &component);
      }
    }
  }

  std::vector<Component> run(Relation query) {
    goal_name_ = plain_name(store_, query.predicate);
    restrict_calls(query.definitions[0].block, {});
    result_.push_back({.relations = {std::move(query)}});
    return std::move(result_);
  }

 private:
  /// An atom, and the join that gives values to some of its variables.
  using Call = std::pair<Term, std::vector<Term>>;
  using Adornments = std::map<Symbol, Adornment>;
  using Renaming = std::map<Symbol, Symbol>;

  Symbol new_predicate(Symbol like, std::string_view role = "") {
    return made_up(store_,
                   fmt::format("{}_{}_{}{}", goal_name_, ++names_, role, plain_name(store_, like)));
  }

  /// Sideways information passing. `visit` sees each atom before it binds anything: first those
  /// with a bound argument, and of those first the extensional ones.
  void pass_bindings(Block& block, Bindings& bindings, const Component* own,
                     const std::function<void(Term&)>& visit) {
    std::vector<Term*> pending;
    for (Term& atom : block.atoms) {
      if (own == nullptr || !own->defines(store_.predicate(atom))) {
        pending.push_back(&atom);
      }
    }
    const auto is_reached = [&](const Term* atom) {
      return std::ranges::any_of(store_.children(*atom),
                                 [&](Term leaf) { return bindings.binds(leaf); });
    };
    for (bindings.add_equalities(store_, block); !pending.empty();
         bindings.add_equalities(store_, block)) {
      const auto next = std::ranges::min_element(pending, {}, [&](const Term* atom) {
        const Symbol predicate = store_.predicate(*atom);
        return std::pair(!is_reached(atom),
                         component_of_.contains(predicate) || is_made_up(store_, predicate));
      });
      visit(**next);
      if (is_reached(*next) && bindings.atoms.size() < most_demand_atoms) {
        bindings.add_atom(store_, **next);
      }
      pending.erase(next);
    }
  }

  /// Leads each call of a component other than `own` to a copy.
  void restrict_calls(Block& block, Bindings bindings, const Component* own = nullptr) {
    limits_.check_time("the export");
    pass_bindings(block, bindings, own, [&](Term& atom) {
      if (component_of_.contains(store_.predicate(atom))) {
        atom = store_.atom(copy_for(call_of(atom, bindings)), store_.children(atom));
      }
    });
    for (Choice& choice : block.choices) {
      for (Block& alternative : choice.alternatives) {
        restrict_calls(alternative, bindings);
      }
    }
  }

  Call call_of(Term atom, const Bindings& bindings) {
    const Term applied = bindings.applied(store_, atom);
    const auto written = store_.children(applied);
    const auto first = std::ranges::find_if(
        written, [&](Term leaf) { return is_variable(leaf) && bindings.binds(leaf); });
    const auto join =
        first == written.end() ? std::vector<Term>{} : bindings.joined_with(store_, {*first});
    const auto joined = free_variables(store_, join);
    std::vector<Term> arguments(written.begin(), written.end());
    std::ranges::replace_if(
        arguments,
        [&](Term leaf) { return is_variable(leaf) && std::ranges::count(joined, leaf) == 0; },
        free_argument_);
    return {store_.with_children(atom, arguments), join};
  }

  Symbol copy_for(const Call& call) {
    const Symbol predicate = store_.predicate(call.first);
    if (!wholes_.contains(predicate) && depth_ == deepest_call) {
      // From the bottom up, each call finds its relation ready.
      for (auto lower = schema_.components.begin(); !wholes_.contains(predicate); ++lower) {
        copy_whole(*lower);
      }
    }
    if (wholes_.contains(predicate) || copies_.contains(call)) {
      return wholes_.contains(predicate) ? wholes_.at(predicate) : copies_.at(call);
    }
    ++depth_;
    std::optional<Symbol> copy;
    if (copied_.insert(predicate).second || ++further_copies_ <= most_further_copies) {
      copy = copy_restricted(*component_of_.at(predicate), call);
    }
    if (!copy) {
      copy_whole(*component_of_.at(predicate));
    }
    --depth_;
    return copy ? copies_[call] = *copy : wholes_.at(predicate);
  }

  void copy_whole(Component component) {
    if (!wholes_.contains(component.relations[0].predicate)) {
      for (Definition* definition : definitions_of(component)) {
        restrict_calls(definition->block, {}, &component);
      }
      wholes_.merge(add_renamed(std::move(component)));
    }
  }

  std::optional<Symbol> copy_restricted(Component component, const Call& call) {
    const Symbol predicate = store_.predicate(call.first);
    const auto bound =
        adornment_of(store_, call.first, [&](Term leaf) { return leaf != free_argument_; });
    const auto constant = adornment_of(store_, call.first, is_constant);
    if (std::ranges::count(bound, true) == 0) {
      return std::nullopt;
    }
    if (component.recursive ? can_factor(component, constant) : bound == constant) {
      restrict_to_constants(component, call.first, constant);
      return add_renamed(std::move(component)).at(predicate);
    }
    const Adornments adornments = adorn(component, predicate, bound);
    if (std::ranges::count(adornments.at(predicate), true) == 0) {
      return std::nullopt;
    }
    restrict_to_join(component, call, adornments);
    return add_renamed(std::move(component)).at(predicate);
  }

  /// What the rest of a recursive rule binds, given `demand` on its head.
  Bindings bindings_from(Term demand, Definition& definition, const Component& component) {
    Bindings bindings;
    bindings.add_atom(store_, demand);
    pass_bindings(definition.block, bindings, &component, [](Term& /*atom*/) {});
    return bindings;
  }

  /// For each predicate, the arguments that are bound in all calls that follow from the given one.
  Adornments adorn(Component& component, Symbol called, const Adornment& bound) {
    Adornments adornments{{called, bound}};
    for (const Relation& relation : component.relations) {
      adornments.try_emplace(relation.predicate, relation.arity, true);
    }
    for (Adornments before; before != adornments;) {
      before = adornments;
      for (Definition* definition : definitions_of(component)) {
        if (const auto call = component.call_in(store_, *definition)) {
          const Term head = definition->rule.head;
          const Bindings bindings = bindings_from(
              demand_atom(called, head, before.at(store_.predicate(head))), *definition, component);
          Adornment& kept = adornments.at(store_.predicate(*call));
          for (std::size_t i = 0; i < kept.size(); ++i) {
            kept[i] = kept[i] && bindings.binds(store_.children(*call)[i]);
          }
        }
      }
    }
    return adornments;
  }

  Term demand_atom(Symbol demand, Term atom, const Adornment& bound) {
    return store_.atom(demand, bound_arguments(store_, atom, bound));
  }

  /// Whether each recursive rule changes only the bound arguments, or only the free ones.
  bool can_factor(Component& component, const Adornment& bound) {
    const Symbol predicate = component.relations[0].predicate;
    if (component.relations.size() > 1 || std::ranges::count(bound, true) == 0) {
      return false;
    }
    const auto changes_one_side = [&](const Definition& definition) {
      const auto call = component.call_in(store_, definition);
      return !call || passes_on(store_, definition, *call, bound) ||
             passes_on(store_, definition, *call, flipped(bound));
    };
    return std::ranges::all_of(component.relations[0].definitions, changes_one_side) &&
           adorn(component, predicate, bound).at(predicate) == bound;
  }

  /// Factoring (Naughton, Ramakrishnan, Sagiv and Ullman, 1989). The rules that change the bound
  /// arguments only find the demand, and all answers for that are answers for the constants.
  void restrict_to_constants(Component& component, Term called, const Adornment& bound) {
    Relation& relation = component.relations[0];
    const auto constants = bound_arguments(store_, called, bound);
    Relation demand{new_predicate(relation.predicate, "demand_"), constants.size()};
    demand.definitions.push_back({.rule = {store_.atom(demand.predicate, constants)}});
    for (Definition& definition : std::exchange(relation.definitions, {})) {
      const auto call = component.call_in(store_, definition);
      if (call) {
        restrict_calls(definition.block, {}, &component);
      }
      if (!call || passes_on(store_, definition, *call, bound)) {
        relation.definitions.push_back(std::move(definition));
        continue;
      }
      const Term head =
          std::exchange(definition.rule.head, demand_atom(demand.predicate, *call, bound));
      std::ranges::replace(definition.block.atoms, *call,
                           demand_atom(demand.predicate, head, bound));
      for (const Term passed : bound_arguments(store_, head, flipped(bound))) {
        std::erase(definition.block.locals, passed);
      }
      demand.definitions.push_back(std::move(definition));
    }
    std::optional<Symbol> spread;
    if (demand.definitions.size() > 1) {
      spread = demand.predicate;
      result_.push_back({{std::move(demand)}, true});
    }
    for (Definition& definition : relation.definitions) {
      if (!component.call_in(store_, definition)) {
        bind_head(definition, called, bound, spread);
      }
    }
  }

  /// Makes a rule derive only rows with the constants of `called`: those that have them, or else
  /// those that `demand` asks for, which take the constants in place of their own.
  void bind_head(Definition& definition, Term called, const Adornment& bound,
                 std::optional<Symbol> demand) {
    const Term head = definition.rule.head;
    std::vector<Term> arguments(store_.children(head).begin(), store_.children(head).end());
    for (std::size_t i = 0; i < bound.size(); ++i) {
      if (bound[i] && demand) {
        arguments[i] = store_.children(called)[i];
      } else if (bound[i]) {
        definition.block.comparisons.push_back(
            store_.equal(arguments[i], store_.children(called)[i]));
      }
    }
    definition.rule.head = store_.with_children(head, arguments);
    if (demand) {
      join_demand(definition, demand_atom(*demand, head, bound));
    } else {
      restrict_calls(definition.block, {});
    }
  }

  /// Magic sets proper: each rule derives only what the demand on its head asks for.
  void restrict_to_join(Component& component, const Call& call, const Adornments& adornments) {
    Component demand;
    std::map<Symbol, std::size_t> places;
    for (const auto& [predicate, adornment] : adornments) {
      places.emplace(predicate, demand.relations.size());
      demand.relations.push_back({new_predicate(predicate, "demand_"),
                                  static_cast<std::size_t>(std::ranges::count(adornment, true))});
    }
    const auto demand_on = [&](Term atom) {
      const Symbol predicate = store_.predicate(atom);
      return demand_atom(demand.relations[places.at(predicate)].predicate, atom,
                         adornments.at(predicate));
    };
    const auto ask = [&](Term atom, std::vector<Term> join) {
      demand.relations[places.at(store_.predicate(atom))].definitions.push_back(
          {.rule = {demand_on(atom)}, .block = {.atoms = std::move(join)}});
    };
    ask(call.first, call.second);
    std::vector<std::pair<Definition*, Term>> bases;
    for (Definition* definition : definitions_of(component)) {
      const Term asked = demand_on(definition->rule.head);
      if (const auto inner = component.call_in(store_, *definition)) {
        restrict_calls(definition->block, {}, &component);
        const Bindings bindings = bindings_from(asked, *definition, component);
        const Term applied = bindings.applied(store_, *inner);
        auto join = bindings.joined_with(store_, {asked, demand_on(applied)});
        join.push_back(asked);
        ask(applied, std::move(join));
        test_demand(*definition, asked);
      } else {
        bases.emplace_back(definition, asked);
      }
    }
    demand.recursive = component.recursive;
    result_.push_back(std::move(demand));
    for (const auto& [definition, asked] : bases) {
      join_demand(*definition, asked);
    }
  }

  /// As a test, which a database cannot choose to read whole in each round of a recursion.
  void test_demand(Definition& definition, Term demand) {
    definition.block.choices.push_back(
        {.variables = store_.free_variables(demand), .alternatives = {{.atoms = {demand}}}});
  }

  /// For a rule that is not recursive. The demand also restricts its calls.
  void join_demand(Definition& definition, Term demand) {
    Bindings bindings;
    bindings.add_atom(store_, demand);
    restrict_calls(definition.block, std::move(bindings));
    if (definition.block.atoms.size() < most_demand_atoms) {
      definition.block.atoms.push_back(demand);
    } else {
      test_demand(definition, demand);
    }
  }

  /// Adds the component to the result, under new names.
  Renaming add_renamed(Component component) {
    Renaming names;
    component.recursive = false;
    for (Relation& relation : component.relations) {
      const Symbol old = std::exchange(relation.predicate, new_predicate(relation.predicate));
      names.emplace(old, relation.predicate);
    }
    for (Definition* definition : definitions_of(component)) {
      for (Term& atom : definition->block.atoms) {
        if (const auto name = names.find(store_.predicate(atom)); name != names.end()) {
          atom = store_.atom(name->second, store_.children(atom));
          component.recursive = true;
        }
      }
    }
    result_.push_back(std::move(component));
    return names;
  }

  static std::vector<Definition*> definitions_of(Component& component) {
    std::vector<Definition*> definitions;
    for (Relation& relation : component.relations) {
      for (Definition& definition : relation.definitions) {
        definitions.push_back(&definition);
      }
    }
    return definitions;
  }

  Store& store_;
  const Schema& schema_;
  const Limits& limits_;
  std::map<Symbol, const Component*> component_of_;
  /// Stands in a Call for each argument that is not bound.
  Term free_argument_ = made_up_variable(store_, "Free");
  std::string goal_name_;

  std::vector<Component> result_;
  Renaming wholes_;
  std::map<Call, Symbol> copies_;
  std::set<Symbol> copied_;
  std::size_t further_copies_ = 0;
  std::size_t depth_ = 0;
  std::size_t names_ = 0;
};

}  // namespace

std::vector<Component> restrict_to_demand(Store& store, const Schema& schema, const Relation& query,
                                          const Limits& limits) {
  return DemandRestrictor(store, schema, limits).run(query);
}

}  // namespace udl::engines
