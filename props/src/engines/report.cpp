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

std::string program_text(const props::TestCase& test) {
  Program program = test.subject.program;
  program.inputs.clear();
  return to_string(*test.subject.store, program);
}

std::string headline(const Judgement& judgement) {
  const bool signalled = judgement.run.ending == props::Ending::Signalled;
  switch (judgement.verdict) {
    case Verdict::WrongResult:
      return "wrong result";
    case Verdict::Crash:
    case Verdict::Refusal:
      return fmt::format("{} ({} {})", to_string(judgement.verdict),
                         signalled ? "signal" : "exit status", judgement.run.code);
    default:
      return to_string(judgement.verdict);
  }
}

std::string size_of(const props::TestCase& test) {
  const std::size_t rules = test.subject.program.rules.size();
  const std::size_t facts = facts_of(*test.subject.store, test.subject.program.facts).size();
  return counted(rules, "rule") + " and " + counted(facts, "fact");
}

}  // namespace

props::Failure failure_of(const Runner& runner, const std::string& version,
                          const props::TestCase& original, const JudgedCase& shrunk,
                          bool is_minimal) {
  const auto& [test, judgement] = shrunk;
  const Target& target = runner.target();
  Files files = input_files(target, input_name, test.translation);
  const Lines& expected = test.translation.expected;
  Lines command;
  std::ranges::transform(runner.command(), std::back_inserter(command), props::shell_word);

  std::string text = fmt::format("# {}: {}\n", target.name, headline(judgement));
  text += code_section("Version", {version});
  text += code_section(target.needs_server ? "Command, on an empty database" : "Command",
                       {fmt::to_string(fmt::join(command, " "))});
  for (const auto& [name, contents] : files) {
    text += code_section(name, lines_of(contents));
  }
  text += code_section("Expected, in any order", expected);
  const bool finished = judgement.verdict == Verdict::WrongResult;
  const Lines actual = finished ? judgement.actual : lines_of(judgement.run.output);
  text += code_section("Actual", actual);
  if (judgement.verdict == Verdict::TimeOut) {
    text += fmt::format("\nIt was stopped after {} ms.\n", runner.options().time_limit.count());
  }
  if (!judgement.run.errors.empty()) {
    text += code_section("Standard error", lines_of(judgement.run.errors));
  }
  text += fmt::format(
      "\n## Origin\n\nFound by `udl diff` in {} (original.udl), and shrunk{} to case.udl.\n"
      "`udl diff --engine {} case.udl` runs it again.\n",
      original.name, is_minimal ? "" : ", until the time for that ran out,", target.name);
  files.insert({{"report.md", text},
                {"expected.txt", text_of(expected)},
                {"actual.txt", text_of(actual)},
                {"case.udl", program_text(test)},
                {"original.udl", program_text(original)}});
  return {.name = test.name,
          .verdict = judgement.verdict,
          .summary = fmt::format("{}, shrunk from {} to {}", headline(judgement), size_of(original),
                                 size_of(test)),
          .original = original.subject,
          .shrunk = test.subject,
          .is_minimal = is_minimal,
          .missing = judgement.missing,
          .extra = judgement.extra,
          .errors = lines_of(judgement.run.errors),
          .report = std::move(files)};
}

}  // namespace udl::engines
