// All the wording of explanations is here.
#include "solver/src/explanation/outline.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "kernel/internal/spelling.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::explanation {
namespace {

/// The entries of the inferences come first, then those of the failures, in their own order.
class Outliner {
 public:
  Outliner(const Store& store, const Graph& graph) : store_(store), graph_(graph) {}

  Outline run() && {
    find_updates_at_fault();
    outline_.heading = {fmt::format("?- {}.", graph_.goal), verdict()};
    outline_.entries.resize(graph_.inferences.size() + graph_.failures.size());
    for (std::size_t at = 0; at < entry_of_failure(graph_.failures.size()); ++at) {
      Entry entry = at < graph_.inferences.size()
                        ? entry_of(graph_.inferences[at])
                        : entry_of(graph_.failures[at - graph_.inferences.size()]);
      outline_.entries[at] = std::move(entry);
    }
    for (const DerivedAnswer& derivation : graph_.derived) {
      outline_.roots.push_back(add(entry_of(derivation)));
    }
    if (graph_.failed_goal) {
      outline_.roots = reasons_of(*graph_.failed_goal);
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
    return graph_.inferences.size() + failure;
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

  [[nodiscard]] const std::string& place(std::size_t rule) const {
    return graph_.rules.at(rule).place;
  }

  [[nodiscard]] std::string quoted_rule(std::size_t rule) const {
    return place(rule) + ": " + graph_.rules.at(rule).text;
  }

  void find_updates_at_fault() {
    const auto note = [this](Term fact) {
      const auto arguments = store_.children(fact);
      at_fault_.emplace(store_.predicate(fact), std::vector(arguments.begin(), arguments.end()));
    };
    for (const DerivedAnswer& derivation : graph_.derived) {
      if (derivation.culprit) {
        note(*derivation.culprit);
      }
    }
    for (const FailedRule* const failed : graph_.failed_rules()) {
      if (failed->cause == Cause::Conflict) {
        note(failed->instance);
      }
    }
  }

  [[nodiscard]] std::string verdict() const {
    const std::optional<Abort>& abort = graph_.abort;
    if (!abort) {
      return graph_.answers == 0
                 ? "no answer"
                 : fmt::format("would commit: {}, {}, {}", counted(graph_.answers, "answer"),
                               counted(graph_.insertions, "insertion"),
                               counted(graph_.deletions, "deletion"));
    }
    if (abort->reason == AbortReason::Conflict) {
      return fmt::format("would abort: conflict: {} is both inserted and deleted",
                         text(abort->witness));
    }
    return fmt::format("would abort: non-ground: the update {} has no single value in {}",
                       text(abort->witness), abort->rule ? place(*abort->rule) : "the goal");
  }

  Entry entry_of(const Inference& inference) {
    if (inference.atom && !inference.rule) {
      return {Role::Fact, text(*inference.atom), "fact"};
    }
    Entry entry{Role::Derived};
    if (inference.atom && inference.rule) {
      entry = {Role::Derived, text(*inference.atom), "by " + place(*inference.rule)};
      cited_.insert(*inference.rule);
    }
    for (const Term update : inference.updates) {
      const auto arguments = store_.children(update);
      const bool at_fault =
          at_fault_.contains({store_.predicate(update), {arguments.begin(), arguments.end()}});
      entry.reasons.push_back(
          add({Role::Update, text(update), at_fault ? "at fault" : "", {}, at_fault}));
    }
    entry.reasons.insert(entry.reasons.end(), inference.premises.begin(), inference.premises.end());
    for (const Term test : inference.tests) {
      // Once the values are put in, an equality says nothing.
      if (store_.kind(test) != Kind::Equal) {
        entry.reasons.push_back(add({Role::Test, items({&test, 1}), "holds"}));
      }
    }
    return entry;
  }

  Entry entry_of(const DerivedAnswer& derivation) {
    constexpr std::size_t most_updates = 6;
    std::string title = text(derivation.values);
    if (derivation.constraint) {
      title = fmt::format("{}  such as {}", text(*derivation.constraint), title);
    }
    if (derivation.culprit) {
      title = fmt::format("{} asks for {}", derivation.values.empty() ? "the goal" : title,
                          text(*derivation.culprit));
    } else if (derivation.updates.size() > most_updates) {
      title += "  with " + counted(derivation.updates.size(), "update");
    } else if (!derivation.updates.empty()) {
      title += "  with " + to_string(store_, derivation.updates);
    }
    return {Role::Remark, title, "", outline_.entries[derivation.inference].reasons};
  }

  Entry entry_of(const Failure& failure) {
    Entry entry{Role::Failure, text(failure.atom), failure.stored ? "no such fact" : "fails"};
    if (failure.cut) {
      entry.note = "fails; explain it to see why";
    } else if (failure.stored && !failure.rules.empty()) {
      entry.note += ", and no rule yields it";
    }
    for (const FailedRule& failed : failure.rules) {
      entry.reasons.push_back(
          add({Role::Remark, quoted_rule(failed.rule.value_or(0)), "", reasons_of(failed)}));
    }
    return entry;
  }

  std::vector<std::size_t> reasons_of(const FailedRule& failed) {
    if (failed.cause == Cause::Head) {
      return {add({Role::Remark, "its head does not match"})};
    }
    std::vector<std::size_t> reasons = failed.inferences;
    for (const std::size_t failure : failed.failures) {
      reasons.push_back(entry_of_failure(failure));
    }
    if (failed.cause == Cause::Conflict) {
      const std::string scope = failed.solutions == 1 ? "" : " whatever the values; here";
      return {add({Role::Remark,
                   fmt::format("its updates would conflict{} on {}", scope, text(failed.instance)),
                   "", failed.rule ? reasons : outline_.entries[reasons.front()].reasons})};
    }
    if (failed.cause == Cause::Test) {
      const Substitution& values = failed.counterexample;
      reasons = {add({Role::Failure, items({&failed.instance, 1}),
                      values.empty() ? "false" : "false for " + text(values), reasons})};
    }
    return failed.example.empty() ? reasons
                                  : std::vector{add({Role::Remark, progress(failed), "", reasons})};
  }

  /// How far the body got before it was blocked.
  [[nodiscard]] std::string progress(const FailedRule& failed) const {
    const std::string held = items(failed.held);
    const std::string example = text(failed.example);
    if (failed.solutions == 1 && !held.empty()) {
      return fmt::format("{} holds only for {}", held, example);
    }
    std::vector<Term> variables;
    std::ranges::transform(failed.example, std::back_inserter(variables),
                           &Substitution::value_type::first);
    const std::string names = to_string(store_, variables);
    const std::string blocked = items({&failed.blocked, 1});
    if (held.empty()) {
      return fmt::format("{} holds for no value of {}; take {}", blocked, names, example);
    }
    return fmt::format(
        "{} holds for {}{} of {}, but {} for none of them; take {}", held,
        failed.solutions == SIZE_MAX ? "at least " : "",
        failed.solutions ? counted(*failed.solutions, "value") : "infinitely many values", names,
        blocked, example);
  }

  void write_footing() {
    std::vector<std::string>& footing = outline_.footing;
    if (graph_.answers > graph_.derived.size()) {
      footing.push_back(fmt::format("{} not shown; put in constants to explain one",
                                    counted(graph_.answers - graph_.derived.size(), "answer")));
    }
    for (const std::size_t rule : cited_) {
      footing.push_back(quoted_rule(rule));
    }
    if (const std::vector<Term>& unnamed = graph_.unnamed; !unnamed.empty()) {
      footing.push_back(to_string(store_, unnamed) +
                        (unnamed.size() == 1 ? " stands for any constant"
                                             : " stand for any different constants") +
                        " that the program does not name");
    }
  }

  const Store& store_;
  const Graph& graph_;
  Outline outline_;
  std::set<std::size_t> cited_;
  std::set<std::pair<Symbol, std::vector<Term>>> at_fault_;
};

}  // namespace

Outline outline_of(const Store& store, const Graph& graph) { return Outliner(store, graph).run(); }

}  // namespace udl::explanation
