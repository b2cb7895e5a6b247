// What each entry at the prompt does.
#pragma once

#include <functional>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "udl/solver/workspace.hpp"

namespace udl::cli {

/// Whether the line starts with a colon and a word, as `:help` does and `:- p(X).` does not.
bool is_command(std::string_view line);

class Interpreter {
 public:
  /// `options` is asked anew for each entry, so that a time limit counts from its start.
  /// The warnings about the workspace's program have been reported. `encoding` is that of files.
  Interpreter(Store& store, Workspace& workspace, std::function<Options()> options,
              std::string encoding);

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
  /// Reports the goal's warnings, and those of the rules that are not reported yet.
  void warn(const Goal& goal, const Limits& limits);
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
  std::string encoding_;
  std::set<std::string> warned_;
  bool quit_ = false;
};

}  // namespace udl::cli
