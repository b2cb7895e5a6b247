#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/results.hpp"

namespace udl::cli {
namespace {

class AnswersCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    format_.declare(arguments);
    evaluation_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    const Program program = program_.load(store);
    require_goal(program);
    const Options options = evaluation_.options(store, program);
    for (const Goal& goal : program.goals) {
      warn_unless_admissible(store, program, goal, options.limits);
      Answers found = answers(store, program, goal, options);
      print_answers(store, goal, found, format_);
      flush_output();
    }
    return Exit::Done;
  }

 private:
  ProgramOptions program_;
  ResultFormat format_;
  EvaluationOptions evaluation_;
};

const Registration<AnswersCommand> answers_command(
    {"answers", Topic::Programs, "List each goal's answers with their updates, and change nothing",
     "udl answers paper.udl --goal 'change_man(X)'"});

}  // namespace
}  // namespace udl::cli
