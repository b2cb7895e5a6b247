// Steps, failures and rules are listed once each, and referred to by their index.
#include "cli/src/explanation_json.hpp"

#include <array>
#include <map>

#include "cli/src/json.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

class ExplanationWriter {
 public:
  ExplanationWriter(const Store& store, const Program& program)
      : store_(store), program_(program) {}

  void write(const Goal& goal, const explanation::Explanation& found) {
    json_.open_object().key("goal").string(to_string(store_, goal));
    json_.key("status").string(found.abort ? "abort" : "commit");
    if (const std::optional<Abort>& abort = found.abort) {
      json_.key("reason").string(abort->reason == AbortReason::Conflict ? "conflict"
                                                                        : "non-ground");
      term("witness", abort->witness);
      rule(abort->rule);
    }
    json_.key("answers").number(found.answers);
    json_.key("insert").number(found.insertions).key("delete").number(found.deletions);
    list("derivations", found.derivations);
    if (found.attempt) {
      json_.key("attempt");
      item(*found.attempt);
    }
    list("steps", found.steps);
    list("failures", found.failures);
    list("rules", cited_);
    json_.key("unnamed").terms(store_, found.unnamed).close_object();
  }

 private:
  void list(std::string_view key, const auto& items) {
    json_.key(key).open_array();
    for (const auto& each : items) {
      item(each);
    }
    json_.close_array();
  }

  void term(std::string_view key, std::optional<Term> value) {
    if (value) {
      json_.key(key).string(to_string(store_, *value));
    }
  }

  void rule(std::optional<std::size_t> index) {
    if (index) {
      const auto [entry, is_new] = numbers_.try_emplace(*index, cited_.size());
      if (is_new) {
        cited_.push_back(&program_.rules[*index]);
      }
      json_.key("rule").number(entry->second);
    }
  }

  void item(std::size_t index) { json_.number(index); }

  void item(const std::pair<Term, Term>& value) {
    json_.string(to_string(store_, value.first) + " = " + to_string(store_, value.second));
  }

  void item(const Rule* cited) {
    json_.open_object().key("text").string(to_string(store_, *cited));
    if (const Location& start = cited->origin.start; start.source) {
      json_.key("file").string(start.source->name);
      json_.key("line").number(start.line()).key("column").number(start.column());
    }
    json_.close_object();
  }

  void item(const explanation::Derivation& derivation) {
    json_.open_object();
    list("answer", derivation.answer);
    if (derivation.constraint) {
      json_.key("constraint").terms(store_, store_.conjuncts(*derivation.constraint));
    }
    term("culprit", derivation.culprit);
    json_.key("updates").terms(store_, derivation.updates);
    json_.key("step").number(derivation.step).close_object();
  }

  void item(const explanation::Step& step) {
    json_.open_object();
    term("atom", step.atom);
    if (step.rule || !step.atom) {
      rule(step.rule);
      list("values", step.values);
      list("premises", step.premises);
      json_.key("tests").terms(store_, step.tests).key("updates").terms(store_, step.updates);
    }
    json_.close_object();
  }

  void item(const explanation::Failure& failure) {
    json_.open_object();
    term("atom", failure.atom);
    json_.key("stored").boolean(failure.stored).key("cut").boolean(failure.cut);
    list("attempts", failure.attempts);
    json_.close_object();
  }

  void item(const explanation::Attempt& attempt) {
    constexpr std::array causes{"head", "atom", "test", "conflict"};
    json_.open_object();
    rule(attempt.rule);
    json_.key("cause").string(causes.at(static_cast<std::size_t>(attempt.cause)));
    if (attempt.cause != explanation::Cause::Head) {
      json_.key("held").terms(store_, attempt.held).key("ways");
      attempt.ways ? json_.number(*attempt.ways) : json_.null();
      list("example", attempt.example);
      term("blocked", attempt.blocked);
      term("instance", attempt.instance);
      list("counterexample", attempt.counterexample);
      list("steps", attempt.steps);
      list("failures", attempt.failures);
    }
    json_.close_object();
  }

  const Store& store_;
  const Program& program_;
  Json json_;
  std::vector<const Rule*> cited_;
  std::map<std::size_t, std::size_t> numbers_;
};

}  // namespace

void print_as_json(const Store& store, const Program& program, const Goal& goal,
                   const explanation::Explanation& explanation) {
  ExplanationWriter(store, program).write(goal, explanation);
}

}  // namespace udl::cli
