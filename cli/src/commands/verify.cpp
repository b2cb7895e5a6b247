// `udl verify`: checks a certificate, and prints the claim that it proves.
#include <fmt/format.h>

#include "cli/src/answers_verdict.hpp"
#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/options.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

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
    if (!program_.is_given() && !is_about_answers(certificate)) {
      return check_equivalence(std::move(certificate));
    }
    const auto fault =
        check_answers(program_, std::move(certificate), limit_options_.limits(), json_);
    return fault ? reject(*fault) : Exit::Done;
  }

 private:
  [[nodiscard]] Exit check_equivalence(Source certificate) const {
    Store store;
    const Verdict verdict = verify(store, std::move(certificate), limit_options_.limits());
    if (!verdict.claim) {
      return reject(verdict.reason);
    }
    json_ ? print_claim_as_json(store, *verdict.claim) : print_claim(store, *verdict.claim);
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

  static void print_claim(const Store& store, const Claim& claim) {
    const auto constants = as_constants(claim.universe.constants());
    print_line(claim.universe.is_finite()
                   ? fmt::format("valid in the universe {{{}}}:", to_string(store, constants))
                   : "valid in the open universe:");
    print_line("    " + to_string(store, claim.left));
    print_line("<=> " + to_string(store, claim.right));
  }

  static void print_claim_as_json(const Store& store, const Claim& claim) {
    Json json;
    json.open_object().key("valid").boolean(true).key("claim").open_object();
    json.key("left").string(to_string(store, claim.left));
    json.key("right").string(to_string(store, claim.right)).key("universe");
    if (claim.universe.is_finite()) {
      json.terms(store, as_constants(claim.universe.constants()));
    } else {
      json.null();
    }
    json.close_object().close_object();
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
