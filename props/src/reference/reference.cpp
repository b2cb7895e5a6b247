// The open universe is played by the named constants and enough fresh ones. No rule can tell fresh
// constants apart, so it needs no more of them than it has variables that can take one.
#include "udl/props/reference.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/sets.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/reference/ground_model.hpp"
#include "props/src/reference/levels.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

bool has_symbol(std::span<const Symbol> symbols, Symbol symbol) {
  return std::find(symbols.begin(), symbols.end(), symbol) != symbols.end();
}

class Evaluation {
 public:
  Evaluation(Store& store, const Program& program, const Goal& goal, const Limits& limits)
      : store_(store),
        program_(program),
        goal_(goal),
        limits_(limits),
        relevant_(relevant_predicates(store, program.rules, goal.body)),
        levels_(levels_for(store, program.rules, goal.body)) {}

  Expected in_finite_universe() {
    named_.assign(program_.universe.constants().begin(), program_.universe.constants().end());
    GroundAnswers answers = evaluate();
    const Status status = status_of(answers);
    return {named_, std::move(answers), status, has_inconsistent_derivations_};
  }

  Expected in_open_universe() {
    named_ = constants_of(store_, program_);
    for (const Term constant : subterms(store_, parts_of(goal_.body), Kind::Constant)) {
      if (!has_symbol(named_, symbol_of(constant))) {
        named_.push_back(symbol_of(constant));
      }
    }
    const std::size_t shown = std::max<std::size_t>(2, goal_.variables.size());
    const std::size_t per_clause = most_open_variables();
    add_fresh_constants(std::max(shown, per_clause));
    GroundAnswers answers = evaluate();
    if (updates_hide_fresh_constants_) {
      // The updates of a shown answer may then use up all those shown, and rules need their own.
      add_fresh_constants(shown + per_clause);
      answers = evaluate();
    }
    const Status status = status_of(answers);
    const std::span<const Symbol> unshown = std::span(fresh_).subspan(shown);
    std::erase_if(answers, [&](const GroundAnswer& answer) {
      return std::any_of(unshown.begin(), unshown.end(), [&](Symbol constant) {
        return has_symbol(answer.values, constant) || updates_mention(answer, constant);
      });
    });
    fresh_.resize(shown);
    return {domain(), std::move(answers), status, has_inconsistent_derivations_};
  }

 private:
  GroundAnswers evaluate() {
    GroundModel model(store_, domain(), limits_);
    for (const auto& [predicate, rows] : program_.facts) {
      if (relevant_.contains(predicate)) {
        model.add_facts(predicate, rows);
      }
    }
    for (const std::vector<Rule>& rules : levels_) {
      model.close(rules);
    }
    GroundAnswers answers = model.solve(goal_.body, goal_.variables);
    has_inconsistent_derivations_ = model.has_dropped_instances();
    for (const Symbol predicate : relevant_) {
      for (const GroundAnswer* answer : model.answers_of(predicate)) {
        note_hidden_constants(*answer);
      }
    }
    for (const GroundAnswer& answer : answers) {
      note_hidden_constants(answer);
    }
    return answers;
  }

  void note_hidden_constants(const GroundAnswer& answer) {
    for (const Symbol constant : fresh_) {
      if (updates_mention(answer, constant) && !has_symbol(answer.values, constant)) {
        updates_hide_fresh_constants_ = true;
      }
    }
  }

  [[nodiscard]] bool updates_mention(const GroundAnswer& answer, Symbol constant) const {
    return std::any_of(answer.updates.begin(), answer.updates.end(), [&](Term update) {
      const std::span<const Term> arguments = store_.children(update);
      return std::find(arguments.begin(), arguments.end(), as_constant(constant)) !=
             arguments.end();
    });
  }

  Status status_of(const GroundAnswers& answers) {
    std::set<Term> updates;
    for (const GroundAnswer& answer : answers) {
      if (std::any_of(fresh_.begin(), fresh_.end(),
                      [&](Symbol constant) { return updates_mention(answer, constant); })) {
        return Status::NonGround;
      }
      updates.insert(answer.updates.begin(), answer.updates.end());
    }
    return is_consistent(store_, std::vector(updates.begin(), updates.end())) ? Status::Commit
                                                                              : Status::Conflict;
  }

  /// The most variables in one clause, quantified ones included, that no stored fact binds.
  [[nodiscard]] std::size_t most_open_variables() const {
    const auto open_variables = [&](const Body& body, const std::vector<Term>& parts) {
      std::vector<Term> open = free_variables(store_, parts);
      for (const Term atom : body.atoms) {
        if (program_.facts.contains(store_.predicate(atom))) {
          std::erase_if(open, [&](Term variable) { return store_.occurs_free(variable, atom); });
        }
      }
      return open.size() + quantifier_depth(body.test);
    };
    std::size_t most = open_variables(goal_.body, parts_of(goal_.body));
    for (const std::vector<Rule>& rules : levels_) {
      for (const Rule& rule : rules) {
        most = std::max(most, open_variables(rule.body, parts_of(rule)));
      }
    }
    return most;
  }

  [[nodiscard]] std::size_t quantifier_depth(Term term) const {
    if (is_leaf(term)) {
      return 0;
    }
    std::size_t depth = 0;
    for (const Term child : store_.children(term)) {
      depth = std::max(depth, quantifier_depth(child));
    }
    return depth + (is_quantifier(store_.kind(term)) ? 1 : 0);
  }

  void add_fresh_constants(std::size_t total) {
    for (std::size_t number = 0; fresh_.size() < total; ++number) {
      const Symbol constant = store_.intern(fmt::format("fresh#{}", number));
      if (!has_symbol(named_, constant) && !has_symbol(fresh_, constant)) {
        fresh_.push_back(constant);
      }
    }
  }

  [[nodiscard]] std::vector<Symbol> domain() const {
    std::vector<Symbol> constants = named_;
    constants.insert(constants.end(), fresh_.begin(), fresh_.end());
    return constants;
  }

  Store& store_;
  const Program& program_;
  const Goal& goal_;
  const Limits& limits_;
  std::set<Symbol> relevant_;
  std::vector<std::vector<Rule>> levels_;
  std::vector<Symbol> named_;
  std::vector<Symbol> fresh_;
  bool updates_hide_fresh_constants_ = false;
  bool has_inconsistent_derivations_ = false;
};

}  // namespace

Expected reference(Store& store, const Program& program, const Goal& goal, const Limits& limits) {
  reject_sets(store, program.rules, {&goal, 1});
  Evaluation evaluation(store, program, goal, limits);
  return program.universe.is_finite() ? evaluation.in_finite_universe()
                                      : evaluation.in_open_universe();
}

const char* to_string(Status status) {
  if (status == Status::Commit) {
    return "commit";
  }
  return status == Status::Conflict ? "conflict" : "non-ground";
}

std::vector<SpelledAnswer> spelled(const Store& store, const GroundAnswers& answers) {
  std::vector<SpelledAnswer> texts;
  for (const GroundAnswer& answer : answers) {
    SpelledAnswer& text = texts.emplace_back();
    for (const Symbol value : answer.values) {
      text.values.emplace_back(store.text(value));
    }
    for (const Term update : answer.updates) {
      text.updates.push_back(to_string(store, update));
    }
    std::sort(text.updates.begin(), text.updates.end());
  }
  std::sort(texts.begin(), texts.end());
  return texts;
}

}  // namespace udl::props
