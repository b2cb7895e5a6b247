// An explanation as one JSON object. It is flat, so that no reader's limit on nesting is reached:
// inferences ("steps"), failures and rules are listed once each, and referred to by their index.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <map>

#include "kernel/internal/spelling.hpp"
#include "solver/src/explanation/graph.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::explanation {
namespace {

/// Each `value` gives the JSON text of its argument.
class JsonWriter {
 public:
  JsonWriter(const Store& store, const Graph& graph) : store_(store), graph_(graph) {}

  std::string run() {
    Members members;
    add(members, "goal", graph_.goal);
    add(members, "status", graph_.abort ? "abort" : "commit");
    if (const std::optional<Abort>& abort = graph_.abort) {
      add(members, "reason", abort->reason == AbortReason::Conflict ? "conflict" : "non-ground");
      add(members, "witness", abort->witness);
      add(members, "rule", number_of(abort->rule));
    }
    add(members, "answers", graph_.answers);
    add(members, "insert", graph_.insertions);
    add(members, "delete", graph_.deletions);
    add(members, "derivations", graph_.derived);
    add(members, "attempt", graph_.failed_goal);
    add(members, "steps", graph_.inferences);
    add(members, "failures", graph_.failures);
    add(members, "rules", cited_);
    add(members, "unnamed", graph_.unnamed);
    return object(members) + "\n";
  }

 private:
  using Members = std::vector<std::string>;

  static std::string object(const Members& members) {
    return fmt::format("{{{}}}", fmt::join(members, ", "));
  }

  template <class Content>
  void add(Members& members, std::string_view key, const Content& content) {
    members.push_back(fmt::format("\"{}\": {}", key, value(content)));
  }

  template <class Content>
  void add(Members& members, std::string_view key, const std::optional<Content>& content) {
    if (content) {
      add(members, key, *content);
    }
  }

  /// Rules are numbered as they are first cited.
  std::optional<std::size_t> number_of(std::optional<std::size_t> rule) {
    if (!rule) {
      return std::nullopt;
    }
    const auto [entry, is_new] = numbers_.try_emplace(*rule, cited_.size());
    if (is_new) {
      cited_.push_back(graph_.rules.at(*rule));
    }
    return entry->second;
  }

  static std::string value(std::integral auto number) { return fmt::format("{}", number); }

  static std::string value(std::string_view text) {
    std::string quoted;
    append_quoted(quoted, text);
    return quoted;
  }

  std::string value(Term term) { return value(to_string(store_, term)); }

  std::string value(const std::pair<Term, Term>& binding) {
    return value(to_string(store_, binding.first) + " = " + to_string(store_, binding.second));
  }

  template <class Element>
  std::string value(const std::vector<Element>& elements) {
    std::vector<std::string> texts;
    texts.reserve(elements.size());
    for (const Element& element : elements) {
      texts.push_back(value(element));
    }
    return fmt::format("[{}]", fmt::join(texts, ", "));
  }

  std::string value(const CitedRule& rule) {
    Members members;
    add(members, "text", rule.text);
    if (rule.start.source) {
      add(members, "file", rule.start.source->name);
      add(members, "line", rule.start.line());
      add(members, "column", rule.start.column());
    }
    return object(members);
  }

  std::string value(const DerivedAnswer& answer) {
    Members members;
    add(members, "answer", answer.values);
    if (answer.constraint) {
      add(members, "constraint", store_.conjuncts(*answer.constraint));
    }
    add(members, "culprit", answer.culprit);
    add(members, "updates", answer.updates);
    add(members, "step", answer.inference);
    return object(members);
  }

  std::string value(const Inference& inference) {
    Members members;
    add(members, "atom", inference.atom);
    if (inference.rule || !inference.atom) {
      add(members, "rule", number_of(inference.rule));
      add(members, "values", inference.values);
      add(members, "premises", inference.premises);
      add(members, "tests", inference.tests);
      add(members, "updates", inference.updates);
    }
    return object(members);
  }

  std::string value(const Failure& failure) {
    Members members;
    add(members, "atom", failure.atom);
    add(members, "stored", failure.stored);
    add(members, "cut", failure.cut);
    add(members, "attempts", failure.rules);
    return object(members);
  }

  std::string value(const FailedRule& failed) {
    constexpr std::array causes{"head", "atom", "test", "conflict"};
    Members members;
    add(members, "rule", number_of(failed.rule));
    add(members, "cause", causes.at(static_cast<std::size_t>(failed.cause)));
    if (failed.cause != Cause::Head) {
      add(members, "held", failed.held);
      members.push_back("\"ways\": " + (failed.solutions ? value(*failed.solutions) : "null"));
      add(members, "example", failed.example);
      add(members, "blocked", failed.blocked);
      add(members, "instance", failed.instance);
      add(members, "counterexample", failed.counterexample);
      add(members, "steps", failed.inferences);
      add(members, "failures", failed.failures);
    }
    return object(members);
  }

  const Store& store_;
  const Graph& graph_;
  std::vector<CitedRule> cited_;
  std::map<std::size_t, std::size_t> numbers_;
};

}  // namespace
}  // namespace udl::explanation

std::string udl::Explanation::json() const {
  return explanation::JsonWriter(*store_, *graph_).run();
}
