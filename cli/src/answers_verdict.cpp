// Which facts are loaded, and what `--finite` means, depend on the goals. So the program is loaded
// for the certificate's goals, and nothing is said of a goal that it was not loaded for.
#include "cli/src/answers_verdict.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/checker/lines.hpp"
#include "udl/kernel/answer_certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

bool reads_as_goal(std::string_view text) {
  try {
    Store scratch;
    parse_goal(scratch, text);
    return true;
  } catch (const Error&) {
    return false;
  }
}

/// One that cannot be read is left for the checker to reject.
std::vector<std::string> goals_in(const std::shared_ptr<const Source>& certificate) {
  std::vector<std::string> goals;
  for (checker::Lines lines(certificate); lines.next_line();) {
    const bool is_goal = lines.word() == "goal";
    if (const std::string_view text = lines.rest(); is_goal && reads_as_goal(text)) {
      goals.emplace_back(text);
    }
  }
  return goals;
}

void print_claims(const Store& store, const Universe& universe,
                  const std::vector<AnswersClaim>& claims) {
  print_line(universe.is_finite() ? fmt::format("valid in the universe of {}:",
                                                counted(universe.constants().size(), "constant"))
                                  : "valid in the open universe:");
  for (const AnswersClaim& claim : claims) {
    print_line(fmt::format("?- {}.", to_string(store, claim.goal)));
    for (const Body& answer : claim.answers) {
      print_line("  " + to_string(store, answer.test) + (answer.updates.empty() ? "" : "  with ") +
                 to_string(store, answer.updates));
    }
    print_line(claim.answers.empty() ? "no answer"
                                     : "exactly " + counted(claim.answers.size(), "answer"));
  }
}

void print_claims_as_json(const Store& store, const Universe& universe,
                          const std::vector<AnswersClaim>& claims) {
  Json json;
  json.open_object()
      .key("valid")
      .boolean(true)
      .key("claim")
      .open_object()
      .key("goals")
      .open_array();
  for (const AnswersClaim& claim : claims) {
    json.open_object().key("goal").string(to_string(store, claim.goal)).key("answers").open_array();
    for (const Body& answer : claim.answers) {
      json.open_object().key("constraint").terms(store, store.conjuncts(answer.test));
      json.key("updates").terms(store, answer.updates).close_object();
    }
    json.close_array().close_object();
  }
  json.close_array().key("universe");
  universe.is_finite() ? json.terms(store, as_constants(universe.constants())) : json.null();
  json.close_object().close_object();
}

}  // namespace

bool is_about_answers(const Source& certificate) {
  return certificate.text.starts_with("udl-certificate answers");
}

std::optional<Diagnostic> check_answers(ProgramOptions program_options, Source certificate,
                                        const Limits& limits, bool json) {
  if (!program_options.is_given()) {
    throw InputError("a certificate for answers is checked against a program: name its files");
  }
  const Location start{std::make_shared<const Source>(certificate)};
  program_options.default_to(goals_in(start.source));
  Store store;
  const Program program = program_options.load(store, limits);
  const AnswersVerdict verdict = verify_answers(store, program, std::move(certificate), limits);
  if (verdict.claims.empty()) {
    return verdict.reason;
  }
  std::vector<AnswersClaim> wanted;
  for (const Goal& goal : program.goals) {
    const auto claim = std::ranges::find_if(verdict.claims, [&](const AnswersClaim& each) {
      return each.goal.body == goal.body && each.goal.variables == goal.variables;
    });
    if (claim == verdict.claims.end()) {
      return Diagnostic{.location = start,
                        .message = "it says nothing of the goal " + to_string(store, goal)};
    }
    wanted.push_back(*claim);
  }
  (json ? print_claims_as_json : print_claims)(store, program.universe, wanted);
  return std::nullopt;
}

}  // namespace udl::cli
