// A database file in a scratch folder, used by udatalog and by another program in turn.
#pragma once

#include <gmock/gmock.h>

#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "props/src/process.hpp"
#include "tests/solver/storage/helpers.hpp"
#include "tests/support/sql.hpp"
#include "udl/solver/database_file.hpp"

namespace udl::test {

/// The answers in order, or "abort".
inline std::string listed(Store& store, Outcome outcome) {
  outcome.answers.sort(store);
  std::string answers = outcome.abort ? "abort" : "";
  for (const Answer& answer : outcome.answers.list(store)) {
    answers += (answers.empty() ? "" : "; ") + to_string(store, answer.constraint);
  }
  return answers;
}

struct OnDatabase : testing::Test {
  props::ScratchFolder folder;
  std::string path = (folder.path() / "state.db").string();
  Store store;
  std::vector<Diagnostic> warnings;
  DatabaseFile file{store, path, {.on_warning = collect_warnings()}};

  std::function<void(const Diagnostic&)> collect_warnings() {
    return [this](const Diagnostic& warning) { warnings.push_back(warning); };
  }

  /// Runs the goals, and returns the answers of the last, or "abort".
  std::string run(const std::string& text, const Options& options = {}) {
    const Program program = parse_program(store, text);
    Outcome outcome;
    for (const Goal& goal : program.goals) {
      outcome = file.run(program, goal, options);
    }
    return listed(store, std::move(outcome));
  }

  Outcome run_for_undo(const std::string& text) {
    const Program program = parse_program(store, text);
    Outcome undo;
    file.run(program, program.goals.front(), {}, &undo);
    return undo;
  }

  void given(const std::string& statements) const { sql(path, statements); }
  std::string state() { return shown(store, file.dump()); }
  [[nodiscard]] std::string query(const std::string& text) const { return sql(path, text); }

  void expect_refusal(const std::string& text, const std::string& message) {
    EXPECT_THAT(refusal([&] { run(text); }), testing::HasSubstr(message)) << text;
  }
};

}  // namespace udl::test
