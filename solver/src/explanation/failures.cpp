// Failing atoms are examined breadth first, and each once.
#include "solver/src/explanation/failures.hpp"

#include <algorithm>
#include <string>

#include "solver/src/explanation/shortest.hpp"

namespace udl::explanation {
namespace {

class Examiner {
 public:
  Examiner(Tabling& tabling, Steps& steps, std::vector<Failure>& failures)
      : tabling_(tabling), store_(tabling.store()), steps_(steps), failures_(failures) {}

  FailedRule run(std::size_t most_levels) {
    const Rule& goal = tabling_.part().added.front();
    FailedRule first = attempt(goal, goal.head);
    for (std::size_t level = 0, done = 0; done < failures_.size(); ++level) {
      for (const std::size_t end = failures_.size(); done < end; ++done) {
        Failure examined = examine(failures_[done].atom, level < most_levels);
        failures_[done] = std::move(examined);
      }
    }
    return first;
  }

 private:
  /// Values for the same variables, under each of which the items met so far hold.
  using Frontier = std::vector<Partial>;

  Failure examine(Term atom, bool within_reach) {
    if (!tabling_.part().derives(store_, atom)) {
      return {.atom = atom, .stored = true};
    }
    Failure failure{atom};
    for (const Rule* const rule : tabling_.part().rules.at(store_.predicate(atom))) {
      if (!tabling_.index_of(*rule)) {
        failure.stored = true;
      } else if (within_reach) {
        failure.rules.push_back(attempt(*rule, atom));
      } else {
        failure.cut = true;
      }
    }
    return failure;
  }

  /// Atoms that differ only in the names of their variables are one failure.
  std::size_t failure_of(Term atom) {
    Substitution numbered;
    for (const Term variable : store_.free_variables(atom)) {
      numbered.emplace_back(variable, store_.variable("V" + std::to_string(numbered.size())));
    }
    const auto [entry, is_new] =
        known_.try_emplace(substitute(store_, atom, numbered), failures_.size());
    if (is_new) {
      failures_.push_back({atom});
    }
    return entry->second;
  }

  FailedRule attempt(const Rule& rule, Term call) {
    FailedRule attempt{tabling_.index_of(rule)};
    const std::optional<Partial> start = tabling_.begin(rule, call);
    if (!start) {
      return attempt;
    }
    const Partial given{.open = start->open, .values = start->values};
    std::vector<Term> items = items_of(rule, call);
    Frontier frontier{given};
    while (!items.empty() || !frontier.front().open.empty()) {
      const auto item = next_item(items, frontier.front().values);
      Frontier next = item == items.end() ? with_any_value(frontier, items) : past(frontier, *item);
      if (next.empty()) {
        describe(attempt, rule, given, frontier);
        block(attempt, *item, given.values);
        return attempt;
      }
      frontier = std::move(next);
      if (item != items.end()) {
        attempt.held.push_back(substitute(store_, *item, given.values));
        items.erase(item);
      }
    }
    describe(attempt, rule, given, frontier);
    show_conflict(attempt, rule, given.values);
    return attempt;
  }

  /// The body's atoms and tests, and an equality for each variable that the call repeats.
  std::vector<Term> items_of(const Rule& rule, Term call) {
    std::vector<Term> items = rule.body.atoms;
    std::ranges::copy(store_.conjuncts(rule.body.test), std::back_inserter(items));
    const auto asked = store_.children(call);
    const auto head = store_.children(rule.head);
    for (std::size_t at = 0; at < asked.size(); ++at) {
      const auto first =
          static_cast<std::size_t>(std::ranges::find(asked, asked[at]) - asked.begin());
      if (is_variable(asked[at]) && head[first] != head[at]) {
        items.push_back(store_.equal(head[first], head[at]));
      }
    }
    return items;
  }

  /// What is ground goes first, then atoms with a constant, then others; else the written order.
  std::vector<Term>::iterator next_item(std::vector<Term>& items, const Substitution& values) {
    constexpr int not_yet = 4;
    const auto rank = [&](Term written) {
      const Term item = substitute(store_, written, values);
      const bool is_closed = store_.free_variables(item).empty();
      const bool has_constant = std::ranges::any_of(store_.children(item), is_constant);
      if (store_.kind(written) != Kind::Atom) {
        return is_closed || (store_.kind(item) == Kind::Equal && has_constant) ? 1 : not_yet;
      }
      if (is_closed) {
        return tabling_.part().derives(store_, item) ? 1 : 0;
      }
      return !tabling_.offers(item) ? not_yet : 3 - static_cast<int>(has_constant);
    };
    const auto best = std::ranges::min_element(items, {}, rank);
    return best == items.end() || rank(*best) == not_yet ? items.end() : best;
  }

  Frontier past(const Frontier& frontier, Term written) {
    Frontier next;
    for (const Partial& partial : frontier) {
      const Term item = substitute(store_, written, partial.values);
      Partial tested;
      if (store_.kind(written) == Kind::Atom) {
        std::ranges::move(tabling_.matches(partial, item), std::back_inserter(next));
      } else if (tabling_.decide([&] {
                   tested = {.open = partial.open, .tests = {item}, .values = partial.values};
                   return tabling_.settle(tested);
                 })) {
        next.push_back(std::move(tested));
      }
      check_limits(next);
    }
    return next;
  }

  Frontier with_any_value(const Frontier& frontier, std::span<const Term> items) {
    std::vector<Term> awaited = free_variables(store_, items);
    const std::vector<Term>& open = frontier.front().open;
    const auto first = std::ranges::find_first_of(awaited, open);
    const Term variable = first == awaited.end() ? open.front() : *first;
    Frontier next;
    for (const Partial& partial : frontier) {
      for (const Term value : tabling_.domain(partial)) {
        tabling_.bind(next.emplace_back(partial), {&variable, 1}, {&value, 1});
      }
      check_limits(next);
    }
    return next;
  }

  void check_limits(const Frontier& frontier) const {
    constexpr std::string_view work = "the values for which a rule fails";
    tabling_.limits().check_time(work);
    tabling_.limits().check_rows(frontier.size() * rows_per_entry, work);
  }

  /// Counts the frontier, and takes the values that come first by their texts for the example.
  void describe(FailedRule& attempt, const Rule& rule, const Partial& given,
                const Frontier& frontier) {
    std::set<Substitution> distinct;
    for (const Partial& partial : frontier) {
      const auto own = partial.values.begin() + static_cast<std::ptrdiff_t>(given.values.size());
      distinct.emplace(own, partial.values.end());
    }
    const auto is_unnamed = [this](const auto& value) { return tabling_.is_unnamed(value.second); };
    const bool is_infinite = std::ranges::any_of(
        distinct, [&](const Substitution& each) { return std::ranges::any_of(each, is_unnamed); });
    attempt.solutions = is_infinite ? std::nullopt : std::optional(distinct.size());
    const auto by_text = [this](const auto& left, const auto& right) {
      return store_.less(left.second, right.second);
    };
    attempt.example =
        in_order(store_, rule, std::ranges::min(distinct, [&](auto& left, auto& right) {
                   return std::ranges::lexicographical_compare(left, right, by_text);
                 }));
  }

  void block(FailedRule& attempt, Term written, const Substitution& given) {
    attempt.blocked = substitute(store_, written, given);
    attempt.instance = substitute(store_, attempt.blocked, attempt.example);
    attempt.cause = store_.kind(written) == Kind::Atom ? Cause::Atom : Cause::Test;
    if (attempt.cause == Cause::Atom) {
      attempt.failures = {failure_of(attempt.instance)};
      return;
    }
    Partial denial;
    tabling_.assume(denial, attempt.instance, false);
    const auto keep = [&](const Partial& found) {
      for (const Term variable : denial.open) {
        if (const Term value = substitute(store_, variable, found.values); value != variable) {
          attempt.counterexample.emplace_back(variable, value);
        }
      }
      return Truth::True;
    };
    tabling_.decide([&] { return tabling_.solve(denial, keep); });
    for (const Term part : parts_of(Body{denial.atoms, denial.tests})) {
      add_evidence(attempt, substitute(store_, part, attempt.counterexample), true);
    }
  }

  /// Adds the atoms of a formula that speak for its holding, or for its not holding.
  void add_evidence(FailedRule& attempt, Term formula, bool holds) {
    const Kind kind = store_.kind(formula);
    if (kind != Kind::Atom) {
      for (const Term child : store_.children(formula)) {
        add_evidence(attempt, child, kind == Kind::Not ? !holds : holds);
      }
      return;
    }
    const bool can_tell = holds ? is_ground(store_, formula) : tabling_.offers(formula);
    if (can_tell && tabling_.matches({}, formula).empty() != holds) {
      std::vector<std::size_t>& list = holds ? attempt.inferences : attempt.failures;
      const std::size_t item = holds ? steps_.add(formula) : failure_of(formula);
      if (std::ranges::count(list, item) == 0) {
        list.push_back(item);
      }
    }
  }

  /// The whole body holds and yields nothing, so any derivations of its atoms clash.
  void show_conflict(FailedRule& attempt, const Rule& rule, Substitution values) {
    values.insert(values.end(), attempt.example.begin(), attempt.example.end());
    const Instance instance = tabling_.instance_of(rule, values);
    Forest forest;
    Way way{&instance};
    for (const Term premise : instance.premises) {
      way.premises.push_back(shortest(tabling_, {&premise, 1}, forest).value());
    }
    forest.push_back(std::move(way));
    attempt.cause = Cause::Conflict;
    attempt.inferences = {steps_.add(forest, forest.size() - 1)};
    std::vector<Term> updates = steps_.updates_within(attempt.inferences.front());
    std::vector<Term> clashes = grounding::clashes_in(store_, updates);
    sort_unique(store_, clashes);
    attempt.blocked = attempt.instance = updated_atom(store_, clashes.at(0));
  }

  Tabling& tabling_;
  Store& store_;
  Steps& steps_;
  std::vector<Failure>& failures_;
  std::map<Term, std::size_t> known_;
};

}  // namespace

void explain_failure(Tabling& tabling, Steps& steps, std::size_t depth, Graph& explanation) {
  explanation.failed_goal = Examiner(tabling, steps, explanation.failures).run(depth);
}

}  // namespace udl::explanation
