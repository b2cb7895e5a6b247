#include <optional>
#include <string>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/results.hpp"
#include "cli/src/spreadsheet.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {
namespace {

class RunCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    arguments.flag("--dry-run", format_.dry_run, "Show what the goals would do, and write nothing");
    arguments.option("--out DIR", out_, "Write the final state as files that --facts reads");
    format_.declare(arguments);
    spreadsheet_.declare(arguments);
    evaluation_.declare(arguments);
    keep_.declare(arguments);
  }

  Exit execute() override {
    const bool csv = spreadsheet_.wanted(format_);
    Store store;
    OpenProgram opened;
    Options options = evaluation_.options(store, opened.program);
    format_.threads = options.threads;
    opened = open(store, options.limits, options.threads);
    Workspace workspace = opened.workspace(store, {.keep = keep_.bytes_for(opened.program)});
    const Program& program = workspace.program();
    evaluation_.show_costs_of(store, program, options);
    Exit exit = Exit::Done;
    for (const Goal& goal : program.goals) {
      if (opened.finite || program.universe.is_finite()) {
        warn_unless_admissible(goal, workspace.admissibility(goal, options.limits));
      }
      Outcome outcome = workspace.run(goal, options);
      exit = outcome.abort ? Exit::No : exit;
      if (csv) {
        print_table(store, goal, outcome);
      } else {
        print_outcome(store, program, goal, outcome, format_);
      }
      flush_output();
    }
    if (out_ && format_.dry_run) {
      report("note: this is a dry run, so " + *out_ + " is not written");
    } else if (out_) {
      save_facts(store, workspace.snapshot({}, options.limits), *out_);
    }
    return exit;
  }

 private:
  /// Without a goal, the command only moves facts: into a database, or out to files.
  OpenProgram open(Store& store, const Limits& limits, std::size_t threads) const {
    program_.require_program();
    OpenProgram opened = program_.open(store, limits, threads);
    if (!opened.database && !out_) {
      require_goal(opened.program);
    }
    if (out_ && !format_.dry_run) {
      prepare_to_save(store, opened.program, *out_);
    }
    if (opened.database && format_.dry_run) {
      opened.database->start_dry_run();
    }
    if (opened.database && opened.program.goals.empty()) {
      opened.database->commit(opened.program, {}, limits);
    }
    return opened;
  }

  void print_table(const Store& store, const Goal& goal, Outcome& outcome) {
    spreadsheet_.print_table(store, goal, outcome.answers, format_.threads);
    if (const auto& abort = outcome.abort) {
      const bool conflict = abort->reason == AbortReason::Conflict;
      report(std::string("abort: ") + (conflict ? "conflict: " : "non-ground: ") +
             to_string(store, abort->witness));
    }
  }

  ProgramOptions program_;
  std::optional<std::string> out_;
  ResultFormat format_;
  Spreadsheet spreadsheet_;
  EvaluationOptions evaluation_;
  KeepOption keep_;
};

const Registration<RunCommand> run_command({"run", Topic::Programs,
                                            "Run each goal as a transaction",
                                            "udl run paper.udl --goal 'ins_man(X)'"});

}  // namespace
}  // namespace udl::cli
