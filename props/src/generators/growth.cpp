#include "props/src/generators/growth.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/clause_shapes.hpp"
#include "props/src/generators/databases.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::props::generators {
namespace {

constexpr std::size_t unlimited = std::numeric_limits<std::size_t>::max();

Odds random_odds(const CaseOptions& options, Random& random) {
  const auto one_of = [&](bool allowed, std::initializer_list<std::size_t> choices) {
    return allowed ? random.pick(choices) : 0;
  };
  Odds odds{one_of(options.recursion, {0, 35, 75}),
            one_of(options.negation, {0, 30, 50, 85}),
            one_of(options.updates, {0, 30, 50, 75}),
            one_of(options.unrestricted_rules, {0, 0, 20, 50}),
            one_of(options.extended_bodies, {0, 0, 15, 45}),
            random.below(2)};
  if (options.emphasis != Emphasis::None) {
    const bool negates = options.emphasis == Emphasis::Negation;
    odds.recursion = one_of(options.recursion, {negates ? 45U : 100U});
    odds.negation = one_of(options.negation, {negates ? 120U : 15U});
  }
  return odds;
}

/// A single constant is a corner worth a visit, but nothing interesting happens there.
std::size_t constant_count(std::size_t most, Random& random) {
  if (most == 1 || (most <= 4 && random.chance(2))) {
    return 1;
  }
  return random.between(std::max<std::size_t>(2, (most + 1) / 2), most);
}

std::vector<Symbol> domain_for(Store& store, const Program& program,
                               std::vector<Symbol> constants) {
  if (!program.universe.is_finite()) {
    constants.push_back(store.intern("fresh#0"));
    constants.push_back(store.intern("fresh#1"));
  }
  return constants;
}

class Growth {
 public:
  Growth(const CaseOptions& options, Random& random, Case& grown,
         const std::vector<Symbol>& constants)
      : program_(grown.program),
        model_(*grown.store, domain_for(*grown.store, program_, constants), budget_),
        context_{*grown.store, random, options, model_, random_odds(options, random), constants} {}

  void add_facts() {
    Random& random = context_.random;
    const CaseOptions& options = context_.options;
    std::span<const Symbol> stored = context_.constants;
    if (stored.size() > 2 && random.chance(20)) {
      stored = stored.first(stored.size() - 1);  // The last is left to rules and comparisons.
    }
    const std::size_t facts = random.between((options.facts + 1) / 2, options.facts);
    const std::size_t count = random.between(2, 4) + options.rules / 8 +
                              std::min<std::size_t>(facts / 150, options.rules / 4);
    std::map<Symbol, std::size_t> arities;
    for (std::size_t index = 0; index < count; ++index) {
      const std::size_t arity = index == 0 ? 2 : random.weighted({10, 50, 34, 6});
      context_.predicates.push_back({predicate_name("efgh", index), arity});
      arities[context_.predicates.back().name] = arity;
    }
    context_.extensional = context_.finished = count;
    program_.facts = random_database(random, arities, stored, facts);
    for (const auto& [predicate, rows] : program_.facts) {
      model_.add_facts(predicate, rows);
      largest_relation_ = std::max(largest_relation_, rows.size());
    }
  }

  void add_rules() {
    const std::size_t most = context_.options.rules;
    const std::size_t wanted = context_.random.between((most + 1) / 2, most);
    for (std::size_t round = 0; program_.rules.size() < wanted && round < 3 * most; ++round) {
      add_group(wanted - program_.rules.size());
      program_.rules.insert(program_.rules.end(), group_.begin(), group_.end());
      group_.clear();
      context_.finished = context_.predicates.size();
    }
  }

  /// Whether it found one. Most have answers.
  bool add_goal() {
    const bool wants_answers = context_.random.chance(94);
    for (std::size_t attempt = 0; attempt < 8; ++attempt) {
      try {
        allow(4 * effort_per_rule());
        const Goal goal = random_goal(context_);
        if ((!wants_answers || !model_.solve(goal.body, goal.variables).empty()) &&
            (context_.options.inadmissible_goals ||
             admissibility(context_.store, program_, goal).admissible)) {
          program_.goals = {goal};
          return true;
        }
      } catch (const LimitReached&) {
        continue;
      }
    }
    return false;
  }

 private:
  [[nodiscard]] Symbol predicate_name(std::string_view letters, std::size_t index) const {
    const char letter = letters[index % letters.size()];
    const std::size_t lap = index / letters.size();
    return context_.store.intern(lap == 0 ? std::string(1, letter)
                                          : fmt::format("{}{}", letter, lap));
  }

  [[nodiscard]] std::size_t effort_per_rule() const { return 600 + 8 * largest_relation_; }
  void allow(std::size_t steps) {
    budget_.max_rows = steps == unlimited ? unlimited : model_.steps() + steps;
  }

  /// One predicate or two mutually recursive ones, in at most `room` rules.
  void add_group(std::size_t room) {
    Random& random = context_.random;
    const std::size_t first = context_.predicates.size();
    if (!add_rule(first, {})) {
      return;
    }
    if (room > 1 && random.chance(context_.odds.recursion)) {
      const bool emphasised = context_.options.emphasis == Emphasis::Recursion;
      const std::size_t shape = random.weighted({emphasised ? 200U : 55U, 22, room > 2 ? 30U : 0U});
      if (shape < 2) {
        add_rule(first, std::vector(shape + 1, first));
      } else if (add_rule(first + 1, {first})) {
        add_rule(first, {first + 1});
      }
      if (group_.size() < room && random.chance(emphasised ? 70 : 20)) {
        add_rule(first, {context_.predicates.size() - 1});
      }
    }
    if (group_.size() < room && random.chance(context_.odds.negation > 50 ? 12 : 30)) {
      add_rule(first, {});
    }
  }

  /// A rule for `head`, which may be the next new predicate, that calls these of its own group.
  bool add_rule(std::size_t head, const std::vector<std::size_t>& calls) {
    const bool is_new = head == context_.predicates.size();
    const std::size_t demanding_attempts = context_.random.chance(is_new ? 3 : 15) ? 0 : 4;
    for (std::size_t attempt = 0; attempt < 6; ++attempt) {
      Signature signature = is_new ? Signature{predicate_name("pqrst", head - context_.extensional)}
                                   : context_.predicates[head];
      const std::size_t before = model_.answers_of(signature.name).size();
      if (!try_rule(signature, is_new, calls)) {
        continue;
      }
      const std::size_t gained = model_.answers_of(signature.name).size() - before;
      // A predicate with one answer makes those above it trivial, so the first tries want more.
      if (attempt < demanding_attempts &&
          gained < (is_new && attempt < 2 && signature.arity > 0 ? 2U : 1U)) {
        if (is_new) {
          model_.forget(signature.name);
        }
        group_.pop_back();
        continue;
      }
      context_.predicates.resize(std::max(context_.predicates.size(), head + 1));
      context_.predicates[head] = signature;
      const std::vector<Term> read =
          subterms(context_.store, parts_of(group_.back().body), Kind::Atom);
      for (Signature& lower : std::span(context_.predicates).first(context_.finished)) {
        lower.used = lower.used || std::any_of(read.begin(), read.end(), [&](Term atom) {
                       return context_.store.predicate(atom) == lower.name;
                     });
      }
      return true;
    }
    return false;
  }

  /// Adds a rule to the group and its answers to the model, unless they are too many.
  bool try_rule(Signature& head, bool is_new, const std::vector<std::size_t>& calls) {
    allow(unlimited);
    group_.push_back(random_rule(context_, head, is_new, calls));
    const auto close_within_budget = [&] {
      try {
        allow(effort_per_rule());
        model_.close(std::span(group_).last(1));
        if (std::any_of(group_.begin(), group_.end(),
                        [&](const Rule& rule) { return is_recursive(rule); })) {
          model_.close(group_);
        }
        return model_.answers_of(head.name).size() <= 40 + 3 * largest_relation_ / 2;
      } catch (const LimitReached&) {
        return false;
      }
    };
    if (close_within_budget()) {
      return true;
    }
    for (const Rule& rule : group_) {
      model_.forget(context_.store.predicate(rule.head));
    }
    group_.pop_back();
    allow(unlimited);
    model_.close(group_);
    return false;
  }

  [[nodiscard]] bool is_recursive(const Rule& rule) const {
    return std::any_of(rule.body.atoms.begin(), rule.body.atoms.end(), [&](Term atom) {
      return context_.store.predicate(atom) == context_.store.predicate(group_.front().head);
    });
  }

  Program& program_;
  Limits budget_;
  GroundModel model_;
  Context context_;
  /// The rules of the predicates that are not finished yet.
  std::vector<Rule> group_;
  /// The yardstick for how much a rule may cost and yield.
  std::size_t largest_relation_ = 0;
};

/// The reference takes more fresh constants than growing does, and update sets multiply with them.
bool is_within_reach(const Case& grown, const CaseOptions& options) {
  if (grown.program.universe.is_finite() || !options.updates ||
      !(options.unrestricted_rules || options.inadmissible_goals)) {
    return true;
  }
  try {
    reference(*grown.store, grown.program, grown.goal(),
              {.max_rows = options.rules * (4000 + 4 * options.facts)});
    return true;
  } catch (const LimitReached&) {
    return false;
  }
}

}  // namespace

Case grow_case(const CaseOptions& options, Random& random) {
  if (options.rules == 0 || options.constants == 0 || options.facts == 0) {
    throw InputError("a case needs room for at least one rule, one constant and one fact");
  }
  const bool finite = options.universes == Universes::Both ? random.chance(50)
                                                           : options.universes == Universes::Finite;
  while (true) {
    Case grown{std::make_shared<Store>()};
    const std::size_t count = constant_count(options.constants, random);
    const std::vector<Symbol> constants =
        random_constants(*grown.store, random, count, options.varied_constants);
    if (finite) {
      grown.program.universe = Universe::finite(constants);
    }
    Growth growth(options, random, grown, constants);
    growth.add_facts();
    growth.add_rules();
    if (growth.add_goal() && is_within_reach(grown, options)) {
      return grown;
    }
  }
}

}  // namespace udl::props::generators
