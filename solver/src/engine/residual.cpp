#include "solver/src/engine/residual.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/engine/flatten.hpp"

namespace udl::engine {
namespace {

/// A rule for a new predicate whose answers are ground.
struct GroundPart {
  Rule rule;
  SourceRule source;
  bool is_test = false;
  /// The predicate of the residual rule that reads it.
  Symbol reader{};
};

struct Split {
  std::vector<Rule> residual;
  std::vector<GroundPart> parts;
};

class Splitter {
 public:
  Splitter(Store& store, FlatProgram& flat, const Limits& limits)
      : store_(store), names_(flat.names), analysis_(store, flat, limits), limits_(limits) {}

  Split run() && {
    for (request(analysis_.flat.goal); !pending_.empty();) {
      const auto [predicate, constants] = std::move(pending_.back());
      pending_.pop_back();
      for (const std::size_t index : analysis_.dependencies.rules_of(predicate)) {
        if (const auto rule = specialised(analysis_.flat.rules[index], constants)) {
          split(*rule, analysis_.flat.sources[index]);
        }
        constexpr std::string_view work = "the rules that need constraints";
        limits_.check_time(work);
        limits_.check_size(split_.residual.size(), work);
      }
    }
    return std::move(split_);
  }

 private:
  /// A predicate, and for each argument the constant that a call gives it, if any.
  using Pattern = std::pair<Symbol, std::vector<std::optional<Term>>>;

  void request(Term atom) {
    Pattern pattern{store_.predicate(atom), {}};
    for (const Term argument : store_.children(atom)) {
      pattern.second.push_back(is_constant(argument) ? std::optional(argument) : std::nullopt);
    }
    if (requested_.insert(pattern).second) {
      pending_.push_back(std::move(pattern));
    }
  }

  std::optional<Rule> specialised(Rule rule, const Pattern::second_type& constants) {
    std::vector<Term> tests{rule.body.test};
    for (std::size_t at = 0; at < constants.size(); ++at) {
      if (const auto constant = constants[at]) {
        tests.push_back(store_.equal(store_.children(rule.head)[at], *constant));
      }
    }
    rule.body.test = store_.conjunction(tests);
    return without_equalities(store_, std::move(rule));
  }

  void split(Rule rule, SourceRule source) {
    const Symbol reader = store_.predicate(rule.head);
    const bool is_tester = analysis_.flat.testers.contains(reader);
    Bindings bound(store_, truth);
    const Body ground = take_ground_part(rule.body, bound);
    std::ranges::for_each(rule.body.atoms, [this](Term atom) { request(atom); });

    std::vector<Term> shared = free_variables(store_, parts_of(rule));
    std::erase_if(shared, [&](Term variable) { return !bound.is_bound(variable); });
    std::vector<Term> context;
    if (ground != Body{}) {
      context.push_back(store_.atom(names_.predicate(), shared));
      split_.parts.push_back({{context.front(), ground}, source, is_tester, reader});
    }
    std::vector<Term> tests = store_.conjuncts(rule.body.test);
    for (Term& test : tests) {
      if (!is_comparison(store_, test)) {
        test = store_.negation(stand_in(store_.children(test)[0], context, bound, source));
      }
    }
    if (is_tester) {
      std::ranges::copy(std::exchange(rule.body.atoms, {}), std::back_inserter(tests));
    }
    rule.body.atoms.insert(rule.body.atoms.begin(), context.begin(), context.end());
    rule.body.test = store_.conjunction(tests);
    split_.residual.push_back(std::move(rule));
  }

  /// Moves out of `body` the calls that are safe and the tests that those make ground.
  Body take_ground_part(Body& body, Bindings& bound) {
    Body ground;
    for (std::size_t before = 0; before != body.atoms.size();) {
      before = body.atoms.size();
      for (const Term atom : std::exchange(body.atoms, {})) {
        const bool safe = is_safe(atom, bound);
        (safe ? ground : body).atoms.push_back(atom);
        bound.bind(safe ? store_.children(atom) : std::span<const Term>());
      }
    }
    std::vector<Term> decided;
    std::vector<Term> open;
    for (const Term test : store_.conjuncts(body.test)) {
      const Term negated = store_.children(test)[0];
      const bool is_ground = std::ranges::all_of(store_.children(negated),
                                                 [&](Term side) { return bound.is_bound(side); });
      const bool decidable = is_ground && (is_comparison(store_, test) || is_safe(negated, bound));
      (decidable ? decided : open).push_back(test);
    }
    ground.test = store_.conjunction(decided);
    body.test = store_.conjunction(open);
    return ground;
  }

  /// What to negate in place of `atom`: if it can be listed within its context, that list.
  Term stand_in(Term atom, std::vector<Term> context, const Bindings& bound, SourceRule source) {
    if (!is_safe(atom, bound)) {
      request(atom);
      return atom;
    }
    const Term listed = store_.atom(names_.predicate(), store_.free_variables(atom));
    context.push_back(atom);
    split_.parts.push_back({{listed, {.atoms = std::move(context)}}, source, true});
    return listed;
  }

  bool is_safe(Term atom, const Bindings& bound) {
    return analysis_.safety.is_safe(
        {store_.predicate(atom), bound.adornment(store_.children(atom))});
  }

  Store& store_;
  FreshNames& names_;
  Analysis analysis_;
  const Limits& limits_;
  std::set<Pattern> requested_;
  std::vector<Pattern> pending_;
  Split split_;
};

/// Which updates matter in the rules of which predicates. One whose answers reach the goal only
/// through tests needs only the updates that could make it inconsistent.
class Relevance {
 public:
  Relevance(const Store& store, const Analysis& analysis) {
    for (std::vector pending{store.predicate(analysis.flat.goal)}; !pending.empty();) {
      const Symbol predicate = pending.back();
      pending.pop_back();
      if (analysis.flat.testers.contains(predicate) || !joined_.insert(predicate).second) {
        continue;
      }
      for (const Dependency& used : analysis.dependencies.dependencies_of(predicate)) {
        if (!used.negated) {
          pending.push_back(used.predicate);
        }
      }
    }
    for (const Stratum& stratum : analysis.dependencies.strata()) {
      const PredicateSet contested = analysis.reach.contested_by(stratum.predicates.front());
      contested_.insert(contested.begin(), contested.end());
    }
  }

  [[nodiscard]] bool matters(Symbol updated, Symbol within) const {
    return joined_.contains(within) || contested_.contains(updated);
  }

 private:
  std::set<Symbol> joined_;
  std::set<Symbol> contested_;
};

/// Rows with updates become ground rules, and others facts.
void add_rows(Store& store, Program& program, Symbol predicate, Answers answers) {
  if (answers.update_set_of_row.empty()) {
    program.facts.emplace(predicate, std::move(answers.rows));
    return;
  }
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    const auto updates = answers.updates_of(row);
    program.rules.push_back({store.atom(predicate, as_constants(answers.rows[row])),
                             {.updates = {updates.begin(), updates.end()}}});
  }
}

}  // namespace

Program residual_program(Store& store, FlatProgram flat, const Goal& goal, GroundEvaluator& ground,
                         const Limits& limits) {
  Split split = Splitter(store, flat, limits).run();
  for (const GroundPart& part : split.parts) {
    flat.add(part.rule, part.source);
    if (part.is_test) {
      flat.testers.insert(store.predicate(part.rule.head));
    }
  }
  Analysis analysis(store, flat, limits);
  const Relevance relevance(store, analysis);

  Program residual{.rules = std::move(split.residual),
                   .goals = {{{.atoms = {flat.goal}}, goal.variables, goal.text, goal.origin}}};
  for (Rule& rule : residual.rules) {
    std::erase_if(rule.body.updates, [&](Term update) {
      return !relevance.matters(store.predicate(update), store.predicate(rule.head));
    });
  }
  std::vector<Root> roots;
  for (const GroundPart& part : split.parts) {
    PredicateSet carried = analysis.reach.updated_by(store.predicate(part.rule.head));
    std::erase_if(carried,
                  [&](Symbol updated) { return !relevance.matters(updated, part.reader); });
    roots.push_back({part.rule.head, {std::move(carried)}});
  }
  std::vector<Answers> rows = ground.answers(analysis, roots);
  for (std::size_t at = 0; at < roots.size(); ++at) {
    add_rows(store, residual, store.predicate(roots[at].atom), std::move(rows[at]));
  }
  return residual;
}

}  // namespace udl::engine
