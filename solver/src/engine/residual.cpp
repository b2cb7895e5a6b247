#include "solver/src/engine/residual.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/engine/flatten.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engine {
namespace {

/// A rule for a new predicate whose answers are ground.
struct GroundRule {
  Rule rule;
  SourceRule source;
  bool is_test = false;
  /// The predicate of the residual rule that reads it.
  Symbol reader{};
};

struct Split {
  std::vector<Rule> residual;
  std::vector<GroundRule> ground;
};

class Splitter {
 public:
  Splitter(Analysis& analysis, FreshNames& names)
      : store_(analysis.store), names_(names), analysis_(analysis) {}

  Split run() && {
    for (request(analysis_.flat.goal); !pending_.empty();) {
      const auto [predicate, constants] = std::move(pending_.back());
      pending_.pop_back();
      for (const std::size_t index : analysis_.dependencies.rules_of(predicate)) {
        if (const auto rule = specialised(analysis_.flat.rules[index], constants)) {
          split(*rule, analysis_.flat.sources[index]);
        }
        constexpr std::string_view work = "the rules that need constraints";
        analysis_.limits.check_time(work);
        analysis_.limits.check_size(split_.residual.size(), work);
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
    const bool is_test = analysis_.flat.test_predicates.contains(reader);
    Bindings bound;
    const Body ground = take_ground_literals(rule.body, bound);
    std::ranges::for_each(rule.body.atoms, [this](Term atom) { request(atom); });

    std::vector<Term> shared = free_variables(store_, parts_of(rule));
    std::erase_if(shared, [&](Term variable) { return !bound.is_bound(variable); });
    std::vector<Term> context;
    if (ground != Body{}) {
      context.push_back(store_.atom(names_.predicate(), shared));
      split_.ground.push_back({{context.front(), ground}, source, is_test, reader});
    }
    std::vector<Term> tests = store_.conjuncts(rule.body.test);
    for (Term& test : tests) {
      if (!is_comparison(store_, test)) {
        test = store_.negation(stand_in(store_.children(test)[0], context, bound, source));
      }
    }
    if (is_test) {
      std::ranges::copy(std::exchange(rule.body.atoms, {}), std::back_inserter(tests));
    }
    rule.body.atoms.insert(rule.body.atoms.begin(), context.begin(), context.end());
    rule.body.test = store_.conjunction(tests);
    split_.residual.push_back(std::move(rule));
  }

  /// Moves out of `body` the calls that are safe and the tests that those make ground.
  Body take_ground_literals(Body& body, Bindings& bound) {
    Body ground;
    body.atoms = bound.bind_through(store_, body.atoms, [&](Term atom) {
      const bool safe = is_safe(atom, bound);
      if (safe) {
        ground.atoms.push_back(atom);
      }
      return safe;
    });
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
    split_.ground.push_back({{listed, {.atoms = std::move(context)}}, source, true});
    return listed;
  }

  bool is_safe(Term atom, const Bindings& bound) {
    return analysis_.safety.is_safe(
        {store_.predicate(atom), bound.adornment(store_.children(atom))});
  }

  Store& store_;
  FreshNames& names_;
  Analysis& analysis_;
  std::set<Pattern> requested_;
  std::vector<Pattern> pending_;
  Split split_;
};

/// Which updates matter in the rules of which predicates. One whose answers reach the goal only
/// through tests needs only the updates that could make a tested predicate inconsistent.
class Relevance {
 public:
  explicit Relevance(const Analysis& analysis) {
    const FlatProgram& flat = analysis.flat;
    for (std::vector pending{analysis.store.predicate(flat.goal)}; !pending.empty();) {
      const Symbol predicate = pending.back();
      pending.pop_back();
      if (flat.test_predicates.contains(predicate) || !joined_.insert(predicate).second) {
        continue;
      }
      for (const Dependency& used : analysis.dependencies.dependencies_of(predicate)) {
        if (!used.negated) {
          pending.push_back(used.predicate);
        }
      }
    }
    std::vector<Symbol> tested;
    for (const Stratum& stratum : analysis.dependencies.strata()) {
      for (const Symbol predicate : stratum.predicates) {
        for (const Dependency& used : analysis.dependencies.dependencies_of(predicate)) {
          if (used.negated || flat.test_predicates.contains(predicate)) {
            tested.push_back(used.predicate);
          }
        }
      }
    }
    under_tests_ = analysis.clashes.to_decide(tested);
  }

  [[nodiscard]] const Carried& within(Symbol predicate) const {
    return joined_.contains(predicate) ? everything_ : under_tests_;
  }

 private:
  std::set<Symbol> joined_;
  Carried everything_{Carried::Extent::Everything};
  Carried under_tests_;
};

/// Rows with updates become ground rules, and others facts.
void add_rows(Store& store, Program& program, Symbol predicate, Answers answers) {
  if (answers.update_set_of_row.empty()) {
    program.facts.emplace(predicate, std::move(answers.rows));
    return;
  }
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    program.rules.push_back({store.atom(predicate, as_constants(answers.rows[row])),
                             {.updates = answers.update_sets[answers.update_set_of_row[row]]}});
  }
}

}  // namespace

Program residual_program(Analysis& analysis, const Goal& goal, const Options& options,
                         Costs& costs) {
  Store& store = analysis.store;
  FlatProgram flat = analysis.flat;
  Split split = Splitter(analysis, flat.names).run();
  Program residual{.rules = std::move(split.residual),
                   .goals = {{{.atoms = {flat.goal}}, goal.variables, goal.text, goal.origin}}};
  analysis.passes.report(Pass::SplitConstraints, true, [&] {
    std::string lines;
    for (const GroundRule& ground : split.ground) {
      lines += to_string(store, ground.rule) + "  % on rows\n";
    }
    return lines + to_string(store, residual);
  });
  for (const GroundRule& ground : split.ground) {
    flat.add(ground.rule, ground.source);
    if (ground.is_test) {
      flat.test_predicates.insert(store.predicate(ground.rule.head));
    }
  }
  Analysis extended(store, flat, analysis.passes, analysis.limits);
  const Clashes& clashes = extended.clashes;
  clashes.show();
  const Relevance relevance(extended);
  for (Rule& rule : residual.rules) {
    std::erase_if(rule.body.updates, [&](Term update) {
      return !clashes.includes(relevance.within(store.predicate(rule.head)), store.kind(update),
                               update);
    });
  }
  Request request;
  for (const GroundRule& ground : split.ground) {
    const Term head = ground.rule.head;
    request.roots.push_back(
        {head, clashes.share_of(store.predicate(head), relevance.within(ground.reader))});
  }
  Evaluated found = evaluate(extended, find_selective(extended), request, options, costs);
  for (std::size_t root = 0; root < request.roots.size(); ++root) {
    add_rows(store, residual, store.predicate(request.roots[root].atom), found.take_answers(root));
  }
  return residual;
}

}  // namespace udl::engine
