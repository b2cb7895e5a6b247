// Lists the calls that a goal demands and their answers, each after those that it is derived from.
#include "udl/solver/certify_answers.hpp"

#include <algorithm>

#include "solver/src/explanation/tabling.hpp"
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

std::string line_with_updates(const Store& store, const std::string& start,
                              std::vector<Term> updates) {
  sort_unique(store, updates);
  return start + (updates.empty() ? "" : ", ") + to_string(store, updates) + "\n";
}

std::string call_line(const Store& store, Term call) {
  std::string line = "call " + std::string(store.text(store.predicate(call)));
  const char* before = "(";
  for (const Term argument : store.children(call)) {
    line.append(std::exchange(before, ", "))
        .append(is_variable(argument) ? "_" : to_string(store, argument));
  }
  return line + (store.children(call).empty() ? "\n" : ")\n");
}

std::string claim_lines(Store& store, const Goal& goal, Answers answers) {
  if (!answers.constrained.empty()) {
    throw InputError("a certificate lists ground answers, as the engine gives them",
                     goal.origin.start);
  }
  answers.sort(store);
  std::string lines = "goal " + to_string(store, goal) + "\n";
  for (const Answer& answer : answers.list(store)) {
    lines +=
        line_with_updates(store, "answer " + to_string(store, answer.constraint), answer.updates);
  }
  return lines;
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
  Store& store = *store_;
  check_well_formed(store, *program_, std::span(&goal, 1));
  if (!program_->universe.is_finite()) {
    require_admissible(store, *program_, goal, limits_);
  }
  std::string lines = claim_lines(store, goal, answers);

  const grounding::Part part(store, *program_, goal);
  explanation::Tabling tabling(store, *program_, part, limits_);
  tabling.candidates(part.added.front().head);
  const std::vector<Term> calls = tabling.calls();
  for (const Term call : std::span(calls).subspan(1)) {
    lines += call_line(store, call);
  }

  std::vector<const explanation::Instance*> instances = tabling.instances();
  std::erase_if(instances, [&](const auto* each) { return each->rule == &part.added.front(); });
  const auto forget = [&](Term head, std::vector<Term>& updates) {
    part.keep_carried(store, head, updates);
  };
  explanation::Forest forest;
  explanation::Ways ways(store, instances, {.forget = forget, .every_set = true}, forest, limits_);
  while (const std::optional<std::size_t> way = ways.next()) {
    const std::string atom = to_string(store, forest[*way].instance->head);
    lines += line_with_updates(store, "derived " + atom, forest[*way].updates);
  }
  lines_ += lines;
}

}  // namespace udl
