#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/proof_option.hpp"
#include "cli/src/results.hpp"
#include "cli/src/spreadsheet.hpp"
#include "udl/solver/certify_answers.hpp"

namespace udl::cli {
namespace {

class AnswersCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    format_.declare(arguments);
    spreadsheet_.declare(arguments);
    proof_.declare(arguments);
    evaluation_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    const bool csv = spreadsheet_.wanted(format_);
    Program program;
    const Options options = evaluation_.options(store, program);
    format_.threads = options.threads;
    program = program_.load_for_goals(store, options.limits, options.threads);
    AnswersCertificate certificate(store, program, options.limits);
    for (const Goal& goal : program.goals) {
      warn_unless_admissible(store, program, goal, options.limits);
      Answers found = answers(store, program, goal, options);
      if (proof_.is_asked()) {
        certificate.add(goal, found);
      }
      if (csv) {
        spreadsheet_.print_table(store, goal, found, options.threads);
      } else {
        print_answers(store, goal, found, format_);
      }
      flush_output();
    }
    if (proof_.is_asked()) {
      proof_.write(certificate.text());
    }
    return Exit::Done;
  }

 private:
  ProgramOptions program_;
  ResultFormat format_;
  Spreadsheet spreadsheet_;
  ProofOption proof_;
  EvaluationOptions evaluation_;
};

const Registration<AnswersCommand> answers_command(
    {"answers", Topic::Programs, "List each goal's answers with their updates, and change nothing",
     "udl answers paper.udl --goal 'change_man(X)'"});

}  // namespace
}  // namespace udl::cli
