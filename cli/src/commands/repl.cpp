// `udl repl`: gathers lines into entries, and goes on after an error or Ctrl-C.
#include <atomic>
#include <csignal>
#include <new>
#include <string>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/repl/interpreter.hpp"
#include "cli/src/repl/line_editor.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

// A signal handler can reach nothing else.
std::atomic<bool> ctrl_c_pressed = false;

/// Ctrl-C must break off the wait for a key, but no write.
void catch_ctrl_c(bool resume_system_calls) {
  struct sigaction action{};
  action.sa_handler = [](int) { ctrl_c_pressed = true; };
  action.sa_flags = resume_system_calls ? SA_RESTART : 0;
  sigaction(SIGINT, &action, nullptr);
}

class Prompt {
 public:
  explicit Prompt(Interpreter& interpreter)
      : interpreter_(interpreter),
        editor_([&interpreter](std::string_view typed) { return interpreter.completions(typed); }) {
  }

  /// In a script, the status tells of the last entry that failed.
  Exit converse() {
    if (editor_.on_terminal()) {
      print_line("udl " UDL_VERSION ". :help lists the commands, and Ctrl-D leaves.");
    }
    std::string line;
    while (!interpreter_.has_quit()) {
      flush_output();
      ctrl_c_pressed = false;
      on_ctrl_c(false);
      const auto read = editor_.read(pending_.empty() ? "udl> " : "...  ", line);
      on_ctrl_c(true);
      if (read == LineEditor::Read::End) {
        submit();
        break;
      }
      if (read == LineEditor::Read::Interrupted) {
        editor_.remember(std::exchange(pending_, {}));
      } else {
        take(line);
      }
    }
    return editor_.on_terminal() ? Exit::Done : status_;
  }

 private:
  /// Without a terminal, Ctrl-C ends the script.
  void on_ctrl_c(bool resume_system_calls) const {
    if (editor_.on_terminal()) {
      catch_ctrl_c(resume_system_calls);
    }
  }

  void take(const std::string& line) {
    if (is_command(line)) {
      submit();
    }
    pending_ += (pending_.empty() ? "" : "\n") + line;
    if (is_command(pending_) || !is_unfinished(pending_)) {
      submit();
    }
  }

  void submit() {
    const std::string entry = std::exchange(pending_, {});
    editor_.remember(entry);
    try {
      interpreter_.enter(entry);
    } catch (const LimitReached& limit) {
      fail(limit.what(), Exit::LimitReached);
    } catch (const InputError& error) {
      fail(error.what(), Exit::BadInput);
    } catch (const std::bad_alloc&) {
      fail("error: out of memory", Exit::LimitReached);
    }
  }

  void fail(std::string_view message, Exit status) {
    report((ctrl_c_pressed ? "\n" : "") + std::string(message));
    status_ = status;
  }

  Interpreter& interpreter_;
  LineEditor editor_;
  std::string pending_;
  Exit status_ = Exit::Done;
};

class ReplCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare_without_goals(arguments);
    evaluation_.declare(arguments);
    keep_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    OpenProgram opened = program_.open(store);
    settle(opened);
    Workspace workspace = opened.workspace(store, {.keep = keep_.bytes(), .undoable = true});
    const auto options = [&] {
      return evaluation_.options(store, workspace.program(), &ctrl_c_pressed);
    };
    options();  // Wrong flags are reported before the first prompt.
    Interpreter interpreter(store, workspace, options, opened.encoding);
    return Prompt(interpreter).converse();
  }

 private:
  /// Fixes the universe, and moves the facts of the files into a database.
  static void settle(OpenProgram& opened) {
    Program& program = opened.program;
    if (opened.finite) {
      program.universe = opened.database->snapshot(program).universe;
    }
    program.goals.clear();
    if (opened.database && !program.facts.empty()) {
      opened.database->commit(program);
      program.facts.clear();
    }
    program.inputs.clear();
  }

  ProgramOptions program_;
  KeepOption keep_;
  EvaluationOptions evaluation_;
};

const Registration<ReplCommand> repl_command({"repl", Topic::Programs,
                                              "Type facts, rules and goals at a prompt",
                                              "udl repl paper.udl"});

}  // namespace
}  // namespace udl::cli
