// What each entry at the prompt does.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/src/repl/workspace.hpp"

namespace udl::cli {

/// Whether the line starts with a colon and a word, as `:help` does and `:- p(X).` does not.
bool is_command(std::string_view line);

class Interpreter {
 public:
  /// `options` is asked anew for each entry, so that a time limit counts from its start.
  Interpreter(Store& store, Workspace& workspace, std::function<Options()> options)
      : store_(store), workspace_(workspace), options_(std::move(options)) {}

  /// Takes a command or clauses. Throws InputError and LimitReached.
  void enter(const std::string& text);
  [[nodiscard]] bool has_quit() const { return quit_; }
  /// See LineEditor::Completer.
  [[nodiscard]] std::optional<std::vector<std::string>> completions(std::string_view typed);

 private:
  struct Verb {
    std::string_view name;
    /// In brackets if it may be left out.
    std::string_view argument;
    std::string_view help;
    void (Interpreter::*action)(const std::string& argument);
  };
  static std::span<const Verb> verbs();

  void enter_command(std::string_view line);
  void enter_clauses(const std::string& text);
  Symbol known_predicate(const std::string& name);

  void load(const std::string& path);
  void list(const std::string& predicate);
  void list_answers(const std::string& text);
  void explain_goal(const std::string& text);
  void negate(const std::string& text);
  void compile_rules(const std::string& text);
  void undo(const std::string& nothing);
  void forget(const std::string& predicate);
  void help(const std::string& nothing);
  void quit(const std::string& nothing);

  Store& store_;
  Workspace& workspace_;
  std::function<Options()> options_;
  bool quit_ = false;
};

}  // namespace udl::cli
