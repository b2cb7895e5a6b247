#include "kernel/src/checker/answers/goal_checker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::checker {

void reject(std::string_view expected, std::string_view found) {
  throw std::invalid_argument(fmt::format("expected {}; found {}", expected, found));
}

std::string name_of(const Rule& rule) {
  const Location& start = rule.origin.start;
  return start.source ? fmt::format("the rule at {}:{}", start.source->name, start.line())
                      : "a rule";
}

GoalChecker::GoalChecker(Store& store, const Program& program, const Goal& goal,
                         const Limits& limits, Location& place)
    : store_(store),
      place_(place),
      goal_line_(place.offset),
      slice_(store, program, goal),
      listing_(store, slice_),
      search_(store, slice_, listing_, limits) {}

void GoalChecker::add_answer(const Body& line) {
  const Term goal = slice_.goal().head;
  const std::vector<Term> tests = store_.conjuncts(line.test);
  Substitution values;
  for (const Term test : tests) {
    const auto sides = store_.children(test);
    if (store_.kind(test) == Kind::Equal && is_variable(sides[0]) && is_constant(sides[1])) {
      values.emplace_back(sides[0], sides[1]);
    }
  }
  const Term atom = substitute(store_, goal, values);
  const auto variables = store_.children(goal);
  if (!line.atoms.empty() || tests.size() != variables.size() || !is_ground(store_, atom)) {
    reject(fmt::format("one value for each of the goal's variables ({})",
                       to_string(store_, variables)),
           fmt::format("`{}`", to_string(store_, line)));
  }
  check_within(store_, {&atom, 1}, slice_.universe());
  list(atom, line);
}

void GoalChecker::add_call(const Body& line) {
  if (!line.updates.empty()) {
    reject("a call without updates", fmt::format("`{}`", to_string(store_, line)));
  }
  const Term call = atom_of(line);
  calls_.emplace_back(call, place_.offset);
  listing_.add_call(call);
}

void GoalChecker::add_derived(const Body& line) { list(atom_of(line), line); }

Term GoalChecker::atom_of(const Body& line) {
  if (line.atoms.size() != 1 || line.test != truth) {
    reject("one atom", fmt::format("`{}`", to_string(store_, line)));
  }
  const Term atom = line.atoms.front();
  const Slice::Definition* const definition = slice_.definition_of(store_.predicate(atom));
  if (definition == nullptr || definition->facts.arity() != store_.children(atom).size()) {
    reject("an intensional predicate that the goal depends on",
           fmt::format("`{}`", to_string(store_, atom)));
  }
  check_within(store_, {&atom, 1}, slice_.universe());
  return atom;
}

void GoalChecker::list(Term atom, const Body& line) {
  const std::optional<UpdateSet> updates = consistent_set(store_, line.updates);
  const auto is_ground_part = [this](Term part) { return is_ground(store_, part); };
  if (!is_ground_part(atom) || !std::ranges::all_of(line.updates, is_ground_part) || !updates) {
    reject("a ground answer with consistent updates", fmt::format("`{}`", to_string(store_, line)));
  }
  if (!listing_.add_answer(atom, *updates, place_.offset)) {
    reject("each answer once", line_for(atom, *updates) + " again");
  }
}

void GoalChecker::check() {
  place_.offset = goal_line_;
  check_rule(slice_.goal(), slice_.goal().head);
  for (const auto& [call, line] : calls_) {
    place_.offset = line;
    check_call(call);
  }
  check_all_derived();
}

void GoalChecker::check_call(Term call) {
  const Slice::Definition& definition = *slice_.definition_of(store_.predicate(call));
  for (const std::uint32_t row : listing_.look_up(definition.facts, call)) {
    const std::vector<Term> fact = as_constants(definition.facts[row]);
    if (matched(store_, {}, fact, store_.children(call))) {
      check_listed(nullptr, {store_.with_children(call, fact)});
    }
  }
  for (const Rule* const rule : definition.rules) {
    check_rule(*rule, call);
  }
}

void GoalChecker::check_rule(const Rule& rule, Term call) {
  const std::optional<Term> open =
      search_.run(rule, call, [&](const Consequence& found) { check_listed(&rule, found); });
  if (open) {
    reject(
        fmt::format("{} {}, which {} needs",
                    is_variable(*open) ? "an atom that binds" : "calls that cover",
                    to_string(store_, *open), &rule == &slice_.goal() ? "the goal" : name_of(rule)),
        "none");
  }
}

/// `rule` is null for a fact.
void GoalChecker::check_listed(const Rule* rule, const Consequence& consequence) {
  const bool is_goal = rule == &slice_.goal();
  UpdateSet updates = consequence.updates;
  std::erase_if(updates, [&](Term update) { return !slice_.is_listed(consequence.head, update); });
  const auto listed = listing_.answers().find(consequence.head);
  const bool has_atom = listed != listing_.answers().end();
  if (!has_atom || !listed->second.contains(updates)) {
    const std::string origin = rule == nullptr ? "a fact" : name_of(*rule);
    reject(fmt::format("{}, which {} yields", line_for(consequence.head, updates),
                       is_goal ? "the goal" : origin),
           has_atom ? "only other updates, as in " +
                          line_for(consequence.head, listed->second.begin()->first)
                    : "no such line");
  }
  // Nothing rests on the goal's answers, so they may come first.
  ListedAnswer& answer = listed->second.at(updates);
  answer.is_derived = answer.is_derived || is_goal || consequence.last_line < answer.line;
}

void GoalChecker::check_all_derived() {
  std::string first;
  for (const auto& [atom, sets] : listing_.answers()) {
    for (const auto& [updates, answer] : sets) {
      if (!answer.is_derived && (first.empty() || answer.line < place_.offset)) {
        first = line_for(atom, updates);
        place_.offset = answer.line;
      }
    }
  }
  if (!first.empty()) {
    reject("an answer that follows from the facts and earlier lines", first + ", which does not");
  }
}

/// The line that would list this answer, in quotes.
std::string GoalChecker::line_for(Term atom, UpdateSet updates) const {
  sort_unique(store_, updates);
  const Term goal = slice_.goal().head;
  std::string line = "derived " + to_string(store_, atom);
  if (store_.predicate(atom) == store_.predicate(goal)) {
    std::vector<Term> values;
    std::ranges::transform(
        store_.children(goal), store_.children(atom), std::back_inserter(values),
        [this](Term variable, Term value) { return store_.equal(variable, value); });
    line = "answer " + to_string(store_, store_.conjunction(values));
  }
  return fmt::format("`{}{}{}`", line, updates.empty() ? "" : ", ", to_string(store_, updates));
}

}  // namespace udl::checker
