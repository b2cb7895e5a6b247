#include "solver/src/engine/flatten.hpp"

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/substitution.hpp"
#include "kernel/internal/terms.hpp"
#include "rewrite/internal/strategies.hpp"
#include "solver/src/clauses/conversion.hpp"
#include "solver/src/engine/kept.hpp"
#include "solver/src/tuning.hpp"

namespace udl::engine {
namespace {

class Flattener {
 public:
  Flattener(Store& store, const Program& program, const Dependencies& dependencies,
            const Goal& goal, const Limits& limits, Kept* kept)
      : store_(store),
        rewriter_(store, program.universe, limits),
        dependencies_(dependencies),
        flat_{
            .source = &program,
            .names = FreshNames(kept != nullptr ? kept->names() : FreshNames(store, program), goal),
            .kept = kept} {}

  FlatProgram run(const Goal& goal) && {
    for (const std::size_t index : find_needed(goal.body)) {
      const Rule& rule = flat_.source->rules[index];
      enter(index, rule.origin);
      if (is_fact(rule)) {
        add_as_fact(rule.head);
      } else {
        add_rule(rule.head, rule.body);
      }
    }
    enter(std::nullopt, goal.origin);
    add_goal(goal);
    return std::move(flat_);
  }

 private:
  /// A body in the making.
  struct Literals {
    std::vector<Term> atoms;
    std::vector<Term> tests;
    /// The variables of its rule so far.
    boost::unordered_flat_set<Term> taken;
  };

  /// Fills `flat_.needed`, and returns the rules to flatten, in their order.
  std::vector<std::size_t> find_needed(const Body& body) {
    const auto is_given = [this](Symbol predicate) {
      return flat_.kept != nullptr && flat_.kept->is_given(predicate);
    };
    std::vector<std::size_t> rules;
    for (const Symbol predicate : dependencies_.needed_by(body, is_given)) {
      const auto own = dependencies_.rules_of(predicate);
      if (is_given(predicate)) {
        flat_.needed.emplace(predicate, Supply::Kept);
      } else {
        flat_.needed.emplace(predicate, own.empty() ? Supply::Facts : Supply::Rules);
        rules.insert(rules.end(), own.begin(), own.end());
      }
    }
    std::ranges::sort(rules);
    return rules;
  }

  [[nodiscard]] bool is_call(Term atom) const {
    return flat_.supply_of(store_.predicate(atom)) == Supply::Rules;
  }

  void enter(SourceRule source, const Origin& origin) {
    source_ = source;
    start_ = origin.start;
    mentions_ = decltype(mentions_)(origin.mentions.begin(), origin.mentions.end());
  }

  void add_goal(const Goal& goal) {
    const Body& body = goal.body;
    const bool asks_for_whole_predicate =
        body.atoms.size() == 1 && body.updates.empty() && body.test == truth &&
        std::ranges::equal(store_.children(body.atoms[0]), goal.variables);
    if (asks_for_whole_predicate && is_call(body.atoms[0])) {
      flat_.goal = body.atoms[0];
    } else {
      flat_.goal = new_atom(goal.variables);
      add_rule(flat_.goal, body);
    }
  }

  /// A million facts must not become a million clauses.
  void add_as_fact(Term fact) {
    const auto [table, is_new] = fact_tables_.try_emplace(store_.predicate(fact));
    if (is_new) {
      const Term stored = new_atom(flat_.names.variables(store_.children(fact).size()));
      table->second = store_.predicate(stored);
      add_rule(store_.with_children(fact, store_.children(stored)), {.atoms = {stored}});
    }
    add_fact(store_, flat_.own_facts, store_.atom(table->second, store_.children(fact)));
  }

  void add_rule(Term head, const Body& body) {
    if (std::optional<Rule> rule = lowered({head, body})) {
      keep(std::move(*rule));
    }
  }

  /// One rule of the source may become thousands, so each gets only the places of its variables.
  void keep(Rule rule) {
    rule.origin.start = start_;
    for (const Term variable : free_variables(store_, parts_of(rule))) {
      if (const auto mention = mentions_.find(variable); mention != mentions_.end()) {
        rule.origin.mentions.emplace_back(*mention);
      }
    }
    flat_.add(std::move(rule), source_);
  }

  std::optional<Rule> lowered(Rule rule) {
    rewriter_.limits().check_time("flattening the rules");
    if (rule.body.test == truth) {
      return rule;
    }
    const std::vector<Term> variables = free_variables(store_, parts_of(rule));
    Literals literals{std::move(rule.body.atoms), {}, {variables.begin(), variables.end()}};
    lower(negation_normal_form(rewriter_, rule.body.test).result, literals);
    rule.body.atoms = std::move(literals.atoms);
    rule.body.test = store_.conjunction(literals.tests);
    return without_equalities(store_, std::move(rule));
  }

  /// Adds literals that say that a formula in negation normal form holds.
  void lower(Term formula, Literals& literals) {
    for (const Term conjunct : store_.conjuncts(formula)) {
      switch (store_.kind(conjunct)) {
        case Kind::Atom:
          literals.atoms.push_back(as_test(conjunct));
          break;
        case Kind::Or:
          literals.atoms.push_back(define(conjunct));
          break;
        case Kind::Exists:
          lower(opened(conjunct, literals.taken), literals);
          break;
        case Kind::Forall:
          literals.tests.push_back(store_.negation(define(store_.negation(conjunct))));
          break;
        default:
          literals.tests.push_back(conjunct);
      }
    }
  }

  /// The body under a run of `exists`, with new names for those of its variables that are taken.
  Term opened(Term formula, boost::unordered_flat_set<Term>& taken) {
    std::map<Term, Term> names;
    for (; store_.kind(formula) == Kind::Exists; formula = store_.children(formula)[1]) {
      if (const Term variable = store_.children(formula)[0]; !taken.insert(variable).second) {
        names[variable] = flat_.names.variable();
      }
    }
    return substitute(store_, formula, {names.begin(), names.end()});
  }

  /// An atom on the free variables of `formula`, with one rule for each of its disjuncts.
  Term define(Term formula) {
    if (const auto known = defined_.find(formula); known != defined_.end()) {
      return known->second;
    }
    const Term head = new_atom(store_.free_variables(formula));
    const std::vector<Term> disjuncts = store_.disjuncts(formula);
    if (std::min(disjuncts.size(), store_.children(head).size()) >
        tuning::widest_named_disjunction) {
      const std::span<const Term> all(disjuncts);
      for (const auto half : {all.first(all.size() / 2), all.subspan(all.size() / 2)}) {
        add_rule(head, {.atoms = {define(store_.disjunction(half))}});
      }
    } else {
      std::ranges::for_each(disjuncts, [&](Term disjunct) { add_disjunct(head, disjunct); });
    }
    return defined_[formula] = head;
  }

  void add_disjunct(Term head, Term disjunct) {
    std::optional<Rule> rule = lowered({head, {.test = disjunct}});
    if (rule && is_fact(*rule)) {
      add_as_fact(rule->head);
    } else if (rule) {
      keep(std::move(*rule));
    }
  }

  [[nodiscard]] bool is_fact(const Rule& rule) const {
    return rule.body == Body{} && is_ground(store_, rule.head);
  }

  /// An atom that is true when `atom` is, but brings no updates.
  Term as_test(Term atom) {
    if (!is_call(atom)) {
      return atom;
    }
    const auto arguments = store_.children(atom);
    const auto [entry, is_new] = test_predicate_of_.try_emplace(store_.predicate(atom));
    if (is_new) {
      const Term head = new_atom(flat_.names.variables(arguments.size()));
      entry->second = store_.predicate(head);
      flat_.test_predicates.insert(entry->second);
      add_rule(head, {.atoms = {store_.with_children(atom, store_.children(head))}});
    }
    return store_.atom(entry->second, arguments);
  }

  Term new_atom(std::span<const Term> arguments) {
    return store_.atom(flat_.names.predicate(), arguments);
  }

  Store& store_;
  rewrite::Rewriter rewriter_;
  const Dependencies& dependencies_;
  FlatProgram flat_;
  SourceRule source_;
  Location start_;
  boost::unordered_flat_map<Term, std::size_t> mentions_;
  std::map<Term, Term> defined_;
  std::map<Symbol, Symbol> test_predicate_of_;
  std::map<Symbol, Symbol> fact_tables_;
};

}  // namespace

FlatProgram flatten(Store& store, const Program& program, const Dependencies& dependencies,
                    const Goal& goal, const Limits& limits, Kept* kept) {
  return Flattener(store, program, dependencies, goal, limits, kept).run(goal);
}

std::optional<Rule> without_equalities(Store& store, Rule rule) {
  const std::optional<clauses::Clause> clause = clauses::to_clause(store, rule);
  if (!clause) {
    return std::nullopt;
  }
  Rule solved = to_rule(store, *clause);
  solved.origin = std::move(rule.origin);
  return solved;
}

}  // namespace udl::engine
