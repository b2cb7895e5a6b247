#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/results.hpp"

namespace udl::cli {
namespace {

class RunCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    format_.declare(arguments);
    evaluation_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    Program program = program_.load(store);
    require_goal(program);
    const Options options = evaluation_.options(store, program);
    Exit exit = Exit::Done;
    for (const Goal& goal : program.goals) {
      warn_unless_admissible(store, program, goal, options.limits);
      Outcome outcome = run(store, program, goal, options);
      exit = outcome.abort ? Exit::No : exit;
      print_outcome(store, program, goal, outcome, format_);
      flush_output();
    }
    return exit;
  }

 private:
  ProgramOptions program_;
  ResultFormat format_;
  EvaluationOptions evaluation_;
};

const Registration<RunCommand> run_command({"run", Topic::Programs,
                                            "Run each goal as a transaction",
                                            "udl run paper.udl --goal 'ins_man(X)'"});

}  // namespace
}  // namespace udl::cli
