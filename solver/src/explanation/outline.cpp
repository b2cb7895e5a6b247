// All the wording of explanations is here.
#include "solver/src/explanation/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "kernel/internal/spelling.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::explanation {
namespace {

/// The entries of the steps come first, then those of the failures, in their own order.
class Outliner {
 public:
  Outliner(const Store& store, const Program& program, const Explanation& explanation)
      : store_(store), program_(program), explanation_(explanation) {}

  Outline run(const Goal& goal) && {
    find_updates_at_fault();
    outline_.heading = {fmt::format("?- {}.", to_string(store_, goal)), verdict()};
    outline_.entries.resize(explanation_.steps.size() + explanation_.failures.size());
    for (std::size_t at = 0; at < entry_of_failure(explanation_.failures.size()); ++at) {
      Entry entry = at < explanation_.steps.size()
                        ? entry_of(explanation_.steps[at])
                        : entry_of(explanation_.failures[at - explanation_.steps.size()]);
      outline_.entries[at] = std::move(entry);
    }
    for (const Derivation& derivation : explanation_.derivations) {
      outline_.roots.push_back(add(entry_of(derivation)));
    }
    if (explanation_.attempt) {
      outline_.roots = reasons_of(*explanation_.attempt);
    }
    write_footing();
    return std::move(outline_);
  }

 private:
  std::size_t add(Entry entry) {
    outline_.entries.push_back(std::move(entry));
    return outline_.entries.size() - 1;
  }

  [[nodiscard]] std::size_t entry_of_failure(std::size_t failure) const {
    return explanation_.steps.size() + failure;
  }

  [[nodiscard]] std::string text(Term term) const { return to_string(store_, term); }

  [[nodiscard]] std::string text(const Substitution& values) const {
    std::string list;
    for (const auto& [variable, value] : values) {
      list += fmt::format("{}{} = {}", list.empty() ? "" : ", ", text(variable), text(value));
    }
    return list.empty() ? "true" : list;
  }

  /// As items of a body: a disjunction is in parentheses.
  [[nodiscard]] std::string items(std::span<const Term> terms) const {
    std::string list;
    for (const Term term : terms) {
      list +=
          (list.empty() ? "" : ", ") +
          (store_.kind(term) == Kind::Or && term != falsity ? "(" + text(term) + ")" : text(term));
    }
    return list;
  }

  const std::string& place(std::size_t rule) {
    const auto [entry, is_new] = places_.try_emplace(rule);
    return is_new ? entry->second = place_of(program_, rule) : entry->second;
  }

  std::string quoted_rule(std::size_t rule) {
    return place(rule) + ": " + to_string(store_, program_.rules[rule]);
  }

  void find_updates_at_fault() {
    const auto note = [this](Term fact) {
      const auto arguments = store_.children(fact);
      at_fault_.emplace(store_.predicate(fact), std::vector(arguments.begin(), arguments.end()));
    };
    const auto note_conflict = [&](const Attempt& attempt) {
      if (attempt.cause == Cause::Conflict) {
        note(attempt.instance);
      }
    };
    for (const Derivation& derivation : explanation_.derivations) {
      if (derivation.culprit) {
        note(*derivation.culprit);
      }
    }
    note_conflict(explanation_.attempt.value_or(Attempt{}));
    for (const Failure& failure : explanation_.failures) {
      std::ranges::for_each(failure.attempts, note_conflict);
    }
  }

  std::string verdict() {
    const std::optional<Abort>& abort = explanation_.abort;
    if (!abort) {
      return explanation_.answers == 0
                 ? "no answer"
                 : fmt::format("would commit: {}, {}, {}", counted(explanation_.answers, "answer"),
                               counted(explanation_.insertions, "insertion"),
                               counted(explanation_.deletions, "deletion"));
    }
    if (abort->reason == AbortReason::Conflict) {
      return fmt::format("would abort: conflict: {} is both inserted and deleted",
                         text(abort->witness));
    }
    return fmt::format("would abort: non-ground: the update {} has no single value in {}",
                       text(abort->witness), abort->rule ? place(*abort->rule) : "the goal");
  }

  Entry entry_of(const Step& step) {
    if (step.atom && !step.rule) {
      return {Role::Fact, text(*step.atom), "fact"};
    }
    Entry entry{Role::Derived};
    if (step.atom && step.rule) {
      entry = {Role::Derived, text(*step.atom), "by " + place(*step.rule)};
      cited_.insert(*step.rule);
    }
    for (const Term update : step.updates) {
      const auto arguments = store_.children(update);
      const bool at_fault =
          at_fault_.contains({store_.predicate(update), {arguments.begin(), arguments.end()}});
      entry.reasons.push_back(
          add({Role::Update, text(update), at_fault ? "at fault" : "", {}, at_fault}));
    }
    entry.reasons.insert(entry.reasons.end(), step.premises.begin(), step.premises.end());
    for (const Term test : step.tests) {
      // Once the values are put in, an equality says nothing.
      if (store_.kind(test) != Kind::Equal) {
        entry.reasons.push_back(add({Role::Test, items({&test, 1}), "holds"}));
      }
    }
    return entry;
  }

  Entry entry_of(const Derivation& derivation) {
    constexpr std::size_t most_updates = 6;
    std::string title = text(derivation.answer);
    if (derivation.constraint) {
      title = fmt::format("{}  such as {}", text(*derivation.constraint), title);
    }
    if (derivation.culprit) {
      title = fmt::format("{} asks for {}", derivation.answer.empty() ? "the goal" : title,
                          text(*derivation.culprit));
    } else if (derivation.updates.size() > most_updates) {
      title += "  with " + counted(derivation.updates.size(), "update");
    } else if (!derivation.updates.empty()) {
      title += "  with " + to_string(store_, derivation.updates);
    }
    return {Role::Remark, title, "", outline_.entries[derivation.step].reasons};
  }

  Entry entry_of(const Failure& failure) {
    Entry entry{Role::Failure, text(failure.atom), failure.stored ? "no such fact" : "fails"};
    if (failure.cut) {
      entry.note = "fails; explain it to see why";
    } else if (failure.stored && !failure.attempts.empty()) {
      entry.note += ", and no rule yields it";
    }
    for (const Attempt& attempt : failure.attempts) {
      entry.reasons.push_back(
          add({Role::Remark, quoted_rule(attempt.rule.value_or(0)), "", reasons_of(attempt)}));
    }
    return entry;
  }

  std::vector<std::size_t> reasons_of(const Attempt& attempt) {
    if (attempt.cause == Cause::Head) {
      return {add({Role::Remark, "its head does not match"})};
    }
    std::vector<std::size_t> reasons = attempt.steps;
    for (const std::size_t failure : attempt.failures) {
      reasons.push_back(entry_of_failure(failure));
    }
    if (attempt.cause == Cause::Conflict) {
      const std::string scope = attempt.ways == 1 ? "" : " whatever the values; here";
      return {add({Role::Remark,
                   fmt::format("its updates would conflict{} on {}", scope, text(attempt.instance)),
                   "", attempt.rule ? reasons : outline_.entries[reasons.front()].reasons})};
    }
    if (attempt.cause == Cause::Test) {
      const Substitution& values = attempt.counterexample;
      reasons = {add({Role::Failure, items({&attempt.instance, 1}),
                      values.empty() ? "false" : "false for " + text(values), reasons})};
    }
    return attempt.example.empty()
               ? reasons
               : std::vector{add({Role::Remark, progress(attempt), "", reasons})};
  }

  /// How far the body got before it was blocked.
  [[nodiscard]] std::string progress(const Attempt& attempt) const {
    const std::string held = items(attempt.held);
    const std::string example = text(attempt.example);
    if (attempt.ways == 1 && !held.empty()) {
      return fmt::format("{} holds only for {}", held, example);
    }
    std::vector<Term> variables;
    std::ranges::transform(attempt.example, std::back_inserter(variables),
                           &Substitution::value_type::first);
    const std::string names = to_string(store_, variables);
    const std::string blocked = items({&attempt.blocked, 1});
    if (held.empty()) {
      return fmt::format("{} holds for no value of {}; take {}", blocked, names, example);
    }
    return fmt::format("{} holds for {} of {}, but {} for none of them; take {}", held,
                       attempt.ways ? counted(*attempt.ways, "value") : "infinitely many values",
                       names, blocked, example);
  }

  void write_footing() {
    std::vector<std::string>& footing = outline_.footing;
    if (explanation_.answers > explanation_.derivations.size()) {
      footing.push_back(
          fmt::format("{} not shown; put in constants to explain one",
                      counted(explanation_.answers - explanation_.derivations.size(), "answer")));
    }
    for (const std::size_t rule : cited_) {
      footing.push_back(quoted_rule(rule));
    }
    if (const std::vector<Term>& unnamed = explanation_.unnamed; !unnamed.empty()) {
      footing.push_back(to_string(store_, unnamed) +
                        (unnamed.size() == 1 ? " stands for any constant"
                                             : " stand for any different constants") +
                        " that the program does not name");
    }
  }

  const Store& store_;
  const Program& program_;
  const Explanation& explanation_;
  Outline outline_;
  std::map<std::size_t, std::string> places_;
  std::set<std::size_t> cited_;
  std::set<std::pair<Symbol, std::vector<Term>>> at_fault_;
};

}  // namespace

Outline outline_of(const Store& store, const Program& program, const Goal& goal,
                   const Explanation& explanation) {
  return Outliner(store, program, explanation).run(goal);
}

std::string place_of(const Program& program, std::size_t rule) {
  const Location& start = program.rules[rule].origin.start;
  if (!start.source) {
    return fmt::format("rule {}", rule + 1);
  }
  const std::size_t line = start.line();
  const auto shares_line = [&](std::size_t other) {
    return other < program.rules.size() &&
           program.rules[other].origin.start.source == start.source &&
           program.rules[other].origin.start.line() == line;
  };
  const bool is_crowded = (rule > 0 && shares_line(rule - 1)) || shares_line(rule + 1);
  return fmt::format("{}:{}{}", start.source->name, line,
                     is_crowded ? fmt::format(":{}", start.column()) : "");
}

}  // namespace udl::explanation
