#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <set>
#include <utility>

#include "kernel/internal/hints.hpp"
#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {
namespace {

class Warner {
 public:
  Warner(const Store& store, const Program& program) : store_(store) {
    for (const Rule& rule : program.rules) {
      filled_.insert(store.text(store.predicate(rule.head)));
      note_insertions(rule.body);
    }
    for (const Goal& goal : program.goals) {
      note_insertions(goal.body);
    }
    for (const auto& [predicate, rows] : program.facts) {
      filled_.insert(store.text(predicate));
    }
    for (const Input& input : program.inputs) {
      filled_.insert(store.text(input.predicate));
    }
  }

  /// `outside` are the head, or the reported variables.
  void check(const Body& body, std::vector<Term> outside, const Origin& origin) {
    for (const Term use : atoms_and_updates(store_, body)) {
      check_filled(use, origin);
    }
    if (body.test != truth) {
      check_negated_variables(body, std::move(outside), origin);
    }
  }

  std::vector<Diagnostic> finish() && {
    if (left_out_ > 0) {
      found_.push_back({Severity::Note, {}, fmt::format("and {} more warnings", left_out_)});
    }
    return std::move(found_);
  }

 private:
  void note_insertions(const Body& body) {
    for (const Term update : body.updates) {
      if (store_.kind(update) == Kind::Insert) {
        filled_.insert(store_.text(store_.predicate(update)));
      }
    }
  }

  void check_filled(Term use, const Origin& origin) {
    const std::string_view name = store_.text(store_.predicate(use));
    if (filled_.contains(name) || !reported_.insert(name).second || !has_room()) {
      return;
    }
    std::string message = fmt::format("{} is used but never filled, so it is empty", name);
    const std::string_view hint = hint_for(fmt::format("{}/{}", name, store_.children(use).size()));
    if (!hint.empty()) {
      message += fmt::format("; {}", hint);
    } else if (const auto known = nearest_filled(name)) {
      message += fmt::format("; did you mean {}?", *known);
    }
    found_.push_back({Severity::Warning, origin.of(use), std::move(message)});
  }

  /// None if even the nearest has less than half in common.
  [[nodiscard]] std::optional<std::string_view> nearest_filled(std::string_view name) const {
    std::optional<std::string_view> nearest;
    std::size_t least = SIZE_MAX;
    for (const std::string_view known : filled_) {
      const std::size_t distance = edit_distance(name, known);
      if (distance < least && 2 * distance <= std::max(name.size(), known.size())) {
        least = distance;
        nearest = known;
      }
    }
    return nearest;
  }

  void check_negated_variables(const Body& body, std::vector<Term> outside, const Origin& origin) {
    std::vector<Term> negated;
    for (const Term test : store_.conjuncts(body.test)) {
      const bool is_not = store_.kind(test) == Kind::Not && !is_comparison(store_, test);
      (is_not ? negated : outside).push_back(test);
    }
    outside.insert(outside.end(), body.atoms.begin(), body.atoms.end());
    outside.insert(outside.end(), body.updates.begin(), body.updates.end());
    const std::vector<Term> elsewhere = free_variables(store_, outside);
    for (const Term variable : free_variables(store_, negated)) {
      if (std::ranges::count(elsewhere, variable) == 0 && has_room()) {
        found_.push_back(
            {Severity::Warning, origin.of(variable),
             fmt::format("{} occurs only under 'not', so it means \"for some value, not\"; for "
                         "\"none\", write _ in an atom directly under 'not'",
                         to_string(store_, variable))});
      }
    }
  }

  bool has_room() {
    constexpr std::size_t most_warnings = 20;
    left_out_ += found_.size() < most_warnings ? 0U : 1U;
    return left_out_ == 0;
  }

  const Store& store_;
  std::set<std::string_view> filled_;
  std::set<std::string_view> reported_;
  std::vector<Diagnostic> found_;
  std::size_t left_out_ = 0;
};

}  // namespace

std::vector<Diagnostic> warnings(const Store& store, const Program& program) {
  Warner warner(store, program);
  for (const Rule& rule : program.rules) {
    warner.check(rule.body, {rule.head}, rule.origin);
  }
  for (const Goal& goal : program.goals) {
    warner.check(goal.body, goal.variables, goal.origin);
  }
  return std::move(warner).finish();
}

}  // namespace udl
