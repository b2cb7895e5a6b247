#include "tests/support/text.hpp"

#include "udl/kernel/syntax.hpp"

namespace udl::test {
namespace {

std::string joined_answers(Store& store, Answers& answers) {
  answers.sort(store);
  std::string text;
  for (const Answer& answer : answers.list(store)) {
    text += (text.empty() ? "" : " | ") + to_string(store, answer.constraint);
    text += answer.updates.empty() ? "" : " with " + to_string(store, answer.updates);
  }
  return text.empty() ? "none" : text;
}

}  // namespace

std::string answers_text(std::string_view program, std::string_view goal, const Options& options) {
  Store store;
  Answers found = answers(store, parse_program(store, program), parse_goal(store, goal), options);
  return joined_answers(store, found);
}

std::string outcome_text(std::string_view program, std::string_view goal, const Options& options) {
  Store store;
  const Program parsed = parse_program(store, program);
  Outcome outcome = dry_run(store, parsed, parse_goal(store, goal), options);
  if (const auto& abort = outcome.abort) {
    return (abort->reason == AbortReason::Conflict ? "conflict " : "non-ground ") +
           to_string(store, abort->witness) +
           (abort->rule ? " in " + to_string(store, parsed.rules[*abort->rule]) : "");
  }
  std::string updates;
  for (const Database* const facts : {&outcome.insertions, &outcome.deletions}) {
    for (const Term fact : facts_of(store, *facts)) {
      updates += updates.empty() ? "; " : ", ";
      updates += (facts == &outcome.insertions ? "+" : "-") + to_string(store, fact);
    }
  }
  return joined_answers(store, outcome.answers) + updates;
}

std::string error_text(const std::function<void()>& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

std::string repeated(int count, const std::function<std::string(int)>& line,
                     std::string_view separator) {
  std::string text;
  for (int at = 0; at < count; ++at) {
    text.append(at == 0 ? "" : separator).append(line(at));
  }
  return text;
}

}  // namespace udl::test
