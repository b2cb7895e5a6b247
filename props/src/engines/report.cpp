// Writes the report in Markdown, ready to paste into a bug tracker.
#include "props/src/engines/report.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "kernel/internal/spelling.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engines {
namespace {

/// Indented, because any fence could occur in a constant.
std::string code_section(std::string_view title, const Lines& lines) {
  std::string text = fmt::format("\n## {}\n\n", title);
  for (const auto& line : lines) {
    text += (line.empty() ? "" : "    ") + line + "\n";
  }
  return lines.empty() ? text + "Nothing.\n" : text;
}

std::string program_text(const Sample& sample) {
  Program program = sample.subject.program;
  program.inputs.clear();
  return to_string(*sample.subject.store, program);
}

}  // namespace

std::string headline(const Trial& trial) {
  const bool signalled = trial.run.ending == props::Ending::Signalled;
  switch (trial.verdict) {
    case Verdict::WrongResult:
      return "wrong result";
    case Verdict::Crash:
    case Verdict::Refusal:
      return fmt::format("{} ({} {})", to_string(trial.verdict),
                         signalled ? "signal" : "exit status", trial.run.code);
    default:
      return to_string(trial.verdict);
  }
}

std::string size_of(const Sample& sample) {
  const std::size_t rules = sample.subject.program.rules.size();
  const std::size_t facts = facts_of(*sample.subject.store, sample.subject.program.facts).size();
  return counted(rules, "rule") + " and " + counted(facts, "fact");
}

Files bug_report(const Runner& runner, const std::string& version, const Failure& original,
                 const Shrunk& shrunk) {
  const auto& [sample, trial] = shrunk.failure;
  const Engine& engine = runner.engine();
  Files files = input_files(engine, input_name, sample.translation);
  Lines expected = sample.translation.expected;
  std::ranges::sort(expected);
  Lines command;
  std::ranges::transform(runner.command(), std::back_inserter(command), props::shell_word);

  std::string text = fmt::format("# {}: {}\n", engine.name, headline(trial));
  text += code_section("Version", {version});
  text += code_section(engine.needs_server ? "Command, on an empty database" : "Command",
                       {fmt::to_string(fmt::join(command, " "))});
  for (const auto& [name, contents] : files) {
    text += code_section(name, lines_of(contents));
  }
  text += code_section("Expected, in any order", expected);
  const bool finished = trial.verdict == Verdict::WrongResult;
  const Lines actual = finished ? trial.actual : lines_of(trial.run.output);
  text += code_section("Actual", actual);
  if (trial.verdict == Verdict::TimeOut) {
    text += fmt::format("\nIt was stopped after {} ms.\n", runner.options().time_limit.count());
  }
  if (!trial.run.errors.empty()) {
    text += code_section("Standard error", lines_of(trial.run.errors));
  }
  text += fmt::format(
      "\n## Origin\n\nFound by `udl diff` in {} (original.udl), and shrunk{} to case.udl.\n"
      "`udl diff --engine {} case.udl` runs it again.\n",
      original.sample.name, shrunk.is_minimal ? "" : ", until the time for that ran out,",
      engine.name);
  files.insert({{"report.md", text},
                {"expected.txt", text_of(expected)},
                {"actual.txt", text_of(actual)},
                {"case.udl", program_text(sample)},
                {"original.udl", program_text(original.sample)}});
  return files;
}

}  // namespace udl::engines
