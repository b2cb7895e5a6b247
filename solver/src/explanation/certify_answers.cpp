// Lists the calls that the engine makes for a goal, and their answers, each after those that it is
// derived from.
#include "udl/solver/certify_answers.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "solver/src/explanation/derivations.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl {
namespace {

void require_admissible(const Store& store, const Program& program, const Goal& goal,
                        const Limits& limits) {
  Admissibility verdict = admissibility(store, program, goal, limits);
  if (!verdict.admissible) {
    verdict.reasons.insert(verdict.reasons.begin(),
                           {.location = goal.origin.start,
                            .message = "this goal is not admissible, so in the open universe its "
                                       "answers have no certificate (--finite lists them)"});
    throw InputError(std::move(verdict.reasons));
  }
}

void end_line_with(const Store& store, std::span<const Term> updates, std::string& lines) {
  std::vector<Term> ordered(updates.begin(), updates.end());
  sort_unique(store, ordered);
  lines.append(ordered.empty() ? "" : ", ").append(to_string(store, ordered)) += '\n';
}

void add_claim(const Store& store, const Goal& goal, Answers answers, std::string& lines) {
  if (!answers.constrained.empty()) {
    throw InputError("a certificate lists ground answers, as the engine gives them",
                     goal.origin.start);
  }
  answers.sort(store);
  lines += "goal " + to_string(store, goal) + "\n";
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    lines += answers.variables.empty() ? "answer true" : "answer ";
    for (std::size_t column = 0; column < answers.variables.size(); ++column) {
      const Symbol variable = symbol_of(answers.variables[column]);
      lines.append(column == 0 ? "" : ", ").append(store.text(variable)).append(" = ");
      append_constant(lines, store.text(answers.rows[row][column]));
    }
    end_line_with(store, answers.updates_of(row), lines);
  }
}

/// `values` are those of the bound arguments.
void append_atom(const Store& store, Symbol predicate, const Adornment& bound,
                 std::span<const Symbol> values, std::string& lines) {
  lines += store.text(predicate);
  for (std::size_t at = 0, column = 0; at < bound.size(); ++at) {
    lines += at == 0 ? "(" : ", ";
    if (bound[at]) {
      append_constant(lines, store.text(values[column++]));
    } else {
      lines += '_';
    }
  }
  lines += bound.empty() ? "" : ")";
}

/// The intensional predicates whose updates reach the goal's answers.
std::set<Symbol> positively_needed(const Store& store, const Dependencies& dependencies,
                                   const Goal& goal) {
  std::set<Symbol> found;
  std::vector<Symbol> pending;
  for (const Term atom : goal.body.atoms) {
    pending.push_back(store.predicate(atom));
  }
  while (!pending.empty()) {
    const Symbol predicate = pending.back();
    pending.pop_back();
    if (dependencies.is_intensional(predicate) && found.insert(predicate).second) {
      for (const Dependency& dependency : dependencies.dependencies_of(predicate)) {
        if (!dependency.negated) {
          pending.push_back(dependency.predicate);
        }
      }
    }
  }
  return found;
}

void add_evidence(Store& store, const Program& program, const Goal& goal, const Options& options,
                  std::string& lines) {
  using namespace explanation;
  Grounding grounding(store, program, goal, options, Named::ByWhatTheGoalNeeds);
  const InstrumentedProgram& instrumented = grounding.program();
  const Dependencies& dependencies = instrumented.dependencies();
  grounding.demand({&instrumented.written(std::nullopt).head, 1});
  std::vector<CandidateId> listed;
  for (const auto& [predicate, calls] : grounding.calls()) {
    if (!dependencies.is_intensional(predicate)) {
      continue;
    }
    std::ranges::copy(grounding.candidates_of(predicate), std::back_inserter(listed));
    for (const auto& [bound, unsorted] : calls) {
      const Rows values = sorted(store, unsorted);
      for (std::size_t row = 0; row < values.size(); ++row) {
        lines += "call ";
        append_atom(store, predicate, bound, values[row], lines);
        lines += '\n';
      }
    }
  }

  const std::set<Symbol> reported = positively_needed(store, dependencies, goal);
  const Tracker is_listed = [&](InstanceId instance, Term update) {
    const Term head = instrumented.written(grounding.rule_of(instance).source).head;
    return reported.contains(store.predicate(head)) ||
           instrumented.is_contested(store.predicate(update));
  };
  for_each_update_set(grounding, listed, is_listed, [&](const Derivation& derivation) {
    if (const RecordedRule& rule = grounding.rule_of(derivation.instance);
        rule.kind != RecordedRule::Kind::Fold) {
      const auto row = grounding.head_of(derivation.instance);
      lines += "derived ";
      append_atom(store, store.predicate(rule.head), Adornment(row.size(), true), row, lines);
      end_line_with(store, derivation.updates, lines);
    }
  });
}

}  // namespace

AnswersCertificate::AnswersCertificate(Store& store, const Program& program, Limits limits)
    : store_(&store), program_(&program), limits_(std::move(limits)) {}

std::string AnswersCertificate::text() const {
  std::string head = "udl-certificate answers 1\nuniverse ";
  head += program_->universe.is_finite() ? "finite\n" : "open\n";
  for (const Stratum& stratum : Dependencies(*store_, program_->rules).fewest_strata()) {
    head += "stratum";
    for (const Symbol predicate : stratum.predicates) {
      head.append(" ").append(store_->text(predicate));
    }
    head += '\n';
  }
  return head + lines_ + "end\n";
}

void AnswersCertificate::add(const Goal& goal, const Answers& answers) {
  check_well_formed(*store_, *program_, std::span(&goal, 1));
  if (!program_->universe.is_finite()) {
    require_admissible(*store_, *program_, goal, limits_);
  }
  std::string lines;
  add_claim(*store_, goal, answers, lines);
  add_evidence(*store_, *program_, goal, {.limits = limits_}, lines);
  lines_ += lines;
}

}  // namespace udl
