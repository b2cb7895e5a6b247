#include <span>
#include <utility>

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
    keep_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    const bool csv = spreadsheet_.wanted(format_);
    OpenProgram opened;
    Options options = evaluation_.options(store, opened.program);
    format_.threads = options.threads;
    opened = open(store, options);
    const Program certified = proof_.is_asked() ? opened.program : Program();
    AnswersCertificate certificate(store, certified, options.limits);
    Workspace workspace = opened.workspace(store, {.keep = keep_.bytes_for(opened.program)});
    evaluation_.show_costs_of(store, workspace.program(), options);
    for (const Goal& goal : workspace.program().goals) {
      if (opened.finite || workspace.program().universe.is_finite()) {
        warn_unless_admissible(goal, workspace.admissibility(goal, options.limits));
      }
      Answers found = workspace.answers(goal, options);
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
  /// Several goals, or a goal and its certificate, must see a database at one moment.
  OpenProgram open(Store& store, const Options& options) const {
    OpenProgram opened = program_.open_for_goals(store, options.limits, options.threads);
    const std::span<const Goal> goals = opened.program.goals;
    if (goals.size() == 1 && !proof_.is_asked()) {
      return opened;
    }
    return {.program = std::move(opened).snapshot(goals, options.limits)};
  }

  ProgramOptions program_;
  ResultFormat format_;
  Spreadsheet spreadsheet_;
  ProofOption proof_;
  EvaluationOptions evaluation_;
  KeepOption keep_;
};

const Registration<AnswersCommand> answers_command(
    {"answers", Topic::Programs, "List each goal's answers with their updates, and change nothing",
     "udl answers paper.udl --goal 'change_man(X)'"});

}  // namespace
}  // namespace udl::cli
