// `udl verify`: checks a certificate, and prints the claim that it proves.
#include <fmt/format.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "udl/kernel/answer_certificate.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

void print_claim(const Store& store, const Claim& claim) {
  print_line(claim.universe.is_finite()
                 ? fmt::format("valid in the universe {{{}}}:", to_string(store, claim.universe))
                 : "valid in the open universe:");
  if (claim.given != truth) {
    print_line("given " + to_string(store, claim.given));
  }
  print_line("    " + to_string(store, claim.left));
  print_line("<=> " + to_string(store, claim.right));
}

void print_claim_as_json(const Store& store, const Claim& claim) {
  Json json;
  json.open_object().key("valid").boolean(true).key("claim").open_object();
  if (claim.given != truth) {
    json.key("given").string(to_string(store, claim.given));
  }
  json.key("left").string(to_string(store, claim.left));
  json.key("right").string(to_string(store, claim.right));
  json.key("universe").universe(store, claim.universe).close_object().close_object();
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
  json.open_object().key("valid").boolean(true).key("claim").open_object();
  json.key("goals").open_array();
  for (const AnswersClaim& claim : claims) {
    json.open_object().key("goal").string(to_string(store, claim.goal)).key("answers").open_array();
    for (const Body& answer : claim.answers) {
      json.open_object().key("constraint").terms(store, store.conjuncts(answer.test));
      json.key("updates").terms(store, answer.updates).close_object();
    }
    json.close_array().close_object();
  }
  json.close_array().key("universe").universe(store, universe).close_object().close_object();
}

class VerifyCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("CERT", path_, "A file written by --proof, or - for standard input");
    program_.declare(arguments);
    arguments.flag("--json", json_, "Print one JSON object");
    limit_options_.declare(arguments);
  }

  Exit execute() override {
    Source certificate = read_file(path_);
    return program_.is_given() || is_answers_certificate(certificate)
               ? check_answers(std::move(certificate))
               : check_equivalence(std::move(certificate));
  }

 private:
  [[nodiscard]] Exit check_equivalence(Source certificate) const {
    Store store;
    const Verdict verdict = verify(store, std::move(certificate), limit_options_.limits());
    if (!verdict.claim) {
      return reject(verdict.reason);
    }
    (json_ ? print_claim_as_json : print_claim)(store, *verdict.claim);
    return Exit::Done;
  }

  // Which facts are loaded, and what `--finite` means, depend on the goals. So the program is
  // loaded for the certificate's goals, and nothing is said of a goal that it was not loaded for.
  Exit check_answers(Source certificate) {
    if (!program_.is_given()) {
      throw InputError("a certificate for answers is checked against a program: name its files");
    }
    const Limits limits = limit_options_.limits();
    const Location start{std::make_shared<const Source>(
        Source{certificate.name, certificate.text.substr(0, certificate.text.find('\n'))})};
    program_.default_to(goals_of_certificate(certificate));
    Store store;
    const Program program = program_.load(store, limits);
    program_.warn_of_other_constants(store, program, limits);
    const AnswersVerdict verdict = verify_answers(store, program, std::move(certificate), limits);
    if (verdict.claims.empty()) {
      return reject(verdict.reason);
    }
    std::vector<AnswersClaim> wanted;
    for (const Goal& goal : program.goals) {
      const auto claim = std::ranges::find_if(verdict.claims, [&](const AnswersClaim& each) {
        return each.goal.body == goal.body && each.goal.variables == goal.variables;
      });
      if (claim == verdict.claims.end()) {
        return reject({.location = start,
                       .message = "it says nothing of the goal " + to_string(store, goal)});
      }
      wanted.push_back(*claim);
    }
    (json_ ? print_claims_as_json : print_claims)(store, program.universe, wanted);
    return Exit::Done;
  }

  [[nodiscard]] Exit reject(const Diagnostic& reason) const {
    if (json_) {
      Json json;
      json.open_object().key("valid").boolean(false).key("line").number(reason.location.line());
      json.key("reason").string(reason.message).close_object();
    } else {
      print_line("rejected");
    }
    report({&reason, 1});
    return Exit::No;
  }

  std::string path_;
  ProgramOptions program_;
  bool json_ = false;
  LimitOptions limit_options_;
};

const Registration<VerifyCommand> verify_command(
    {"verify", Topic::Constraints, "Check a certificate, and print the claim that it proves",
     "udl neg 'X = 2, Y = 3' --proof neg.cert && udl verify neg.cert"});

}  // namespace
}  // namespace udl::cli
