// udl diff: compares another engine's results with the expected ones.
#include <fmt/format.h>

#include <algorithm>
#include <csignal>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/suite_options.hpp"
#include "kernel/internal/spelling.hpp"
#include "props/src/engines/report.hpp"

namespace udl::cli {
namespace {

// A signal only asks to stop, so that the engines, the server and their folders are cleared away.
std::atomic<bool> diff_interrupted = false;

void stop_at_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    const auto before = std::signal(signal, [](int /*signal*/) { diff_interrupted = true; });
    if (before == SIG_IGN) {
      std::signal(signal, SIG_IGN);
    }
  }
}

std::chrono::milliseconds milliseconds_in(double seconds) {
  return std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(seconds));
}

void print_some(std::string_view label, const engines::Lines& lines) {
  constexpr std::size_t most = 5;
  for (std::size_t i = 0; i < std::min(most, lines.size()); ++i) {
    print_line(fmt::format("  {}: {}", label, lines[i]));
  }
  if (lines.size() > most) {
    print_line(fmt::format("  {}: and {} more", label, lines.size() - most));
  }
}

class DiffCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    declare_engine(arguments, "--engine", engine_, "The engine to test");
    arguments.option("--command PROGRAM", command_, "Run this in place of the one on PATH");
    arguments.seconds("--timeout SECONDS", timeout_, "Time for each run of the engine");
    arguments.seconds("--shrink-time SECONDS", shrink_time_, "Time for shrinking each failure");
    arguments.option("--failures N", most_failures_, "Stop at this many failures");
    arguments.option("--out DIR", folder_, "Where bug reports go (default: udl-reports)");
    arguments.option("--max-size N", max_size_, "Most literals in a program compiled for SQL");
    arguments.flag("--json", json_, "One JSON object for each failure, and one in summary");
    threads_.declare(arguments);
    suite_.declare(arguments);
    program_.declare(arguments);
  }

  Exit execute() override {
    const engines::Engine& engine = required_engine("--engine", engine_);
    if (most_failures_ == 0) {
      throw InputError("--failures takes a number from 1 up");
    }
    const auto suite = suite_.suite(&engine);
    const engines::Campaign campaign{
        suite_.cases(),
        suite_.shard(),
        threads_.threads(),
        most_failures_,
        {.max_size = max_size_, .interrupt = &diff_interrupted, .progress = show_progress}};
    props::Case given{std::make_shared<Store>()};
    if (program_.is_given()) {
      given.program = program_.load(*given.store);
      if (suite_ != SuiteOptions{}) {
        report("warning: the flags for generated cases do not apply to a program's own goals");
      }
    }
    stop_at_signals();
    const engines::Runner runner(engine, {command_, milliseconds_in(*timeout_), &diff_interrupted});
    const auto findings = program_.is_given() ? compare_program(runner, given, campaign)
                                              : compare_generated(runner, suite, campaign);
    const std::string version = runner.version();
    for (const engines::Failure& failure : findings.failures) {
      Limits limits = campaign.limits;
      limits.deadline = std::chrono::steady_clock::now() + milliseconds_in(*shrink_time_);
      present(runner, version, failure, shrink_failure(runner, failure, limits));
    }
    summarize(version, findings);
    return findings.failures.empty() ? Exit::Done : Exit::No;
  }

 private:
  void present(const engines::Runner& runner, const std::string& version,
               const engines::Failure& original, const engines::Shrunk& shrunk) const {
    const auto& [sample, trial] = shrunk.failure;
    const auto files = bug_report(runner, version, original, shrunk);
    const auto folder =
        std::filesystem::path(folder_.value_or("udl-reports")) / (engine_ + "-" + sample.name);
    engines::write_files(folder, files);
    if (json_) {
      Json json;
      json.open_object().key("name").string(sample.name);
      json.key("verdict").string(to_string(trial.verdict));
      json.key("program").string(files.at("case.udl"));
      json.key("missing").strings(trial.missing).key("extra").strings(trial.extra);
      json.key("report").string(folder.string()).close_object();
    } else {
      print_line(fmt::format("{}: {}, shrunk from {} to {}{}", sample.name, headline(trial),
                             size_of(original.sample), size_of(sample),
                             shrunk.is_minimal ? "" : " when --shrink-time ran out"));
      for (const auto& line : engines::lines_of(files.at("case.udl"))) {
        print_line("    " + line);
      }
      print_some("missing", trial.missing);
      print_some("extra", trial.extra);
      if (trial.verdict != engines::Verdict::WrongResult) {
        print_some("it said", engines::lines_of(trial.run.errors));
      }
      print_line(fmt::format("  report: {}\n", (folder / "report.md").string()));
    }
    flush_output();
  }

  void summarize(const std::string& version, const engines::Findings& findings) const {
    std::map<engines::Verdict, std::uint64_t> counts{
        {engines::Verdict::Agrees, findings.cases - findings.failures.size()},
        {engines::Verdict::WrongResult, 0},
        {engines::Verdict::Crash, 0},
        {engines::Verdict::TimeOut, 0},
        {engines::Verdict::Refusal, 0}};
    for (const engines::Failure& failure : findings.failures) {
      ++counts[failure.trial.verdict];
    }
    if (json_) {
      Json json;
      json.open_object().key("engine").string(engine_).key("version").string(version);
      json.key("cases").number(findings.cases).key("verdicts").open_object();
      for (const auto& [verdict, count] : counts) {
        json.key(to_string(verdict)).number(count);
      }
      json.close_object().close_object();
      return;
    }
    print(fmt::format("{}: {}", engine_, counted(findings.cases, "case")));
    for (const auto& [verdict, count] : counts) {
      if (verdict != engines::Verdict::Agrees && count > 0) {
        print(fmt::format(", {}: {}", to_string(verdict), count));
      }
    }
    print_line(findings.failures.empty() ? ", no difference" : "");
    print_line("tested: " + version);
  }

  ProgramOptions program_;
  SuiteOptions suite_;
  ThreadOptions threads_;
  std::string engine_;
  std::optional<std::string> command_;
  std::optional<std::string> folder_;
  std::optional<double> timeout_ = 30;
  std::optional<double> shrink_time_ = 120;
  std::uint64_t most_failures_ = 1;
  std::uint64_t max_size_ = Limits{}.max_size;
  bool json_ = false;
};

const Registration<DiffCommand> diff_command(
    {"diff", Topic::Engines, "Test another engine on generated cases or on your files",
     "udl diff --engine clingo --cases 2000"});

}  // namespace
}  // namespace udl::cli
