// udl diff: compares another engine's results with the expected ones.
#include "udl/props/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <csignal>
#include <sstream>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/suite_options.hpp"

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

void print_some(std::string_view label, const std::vector<std::string>& lines) {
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
    require_engine("--engine", engine_);
    if (most_failures_ == 0) {
      throw InputError("--failures takes a number from 1 up");
    }
    const props::Suite suite = suite_.suite();
    const props::DiffOptions options{
        .most_failures = most_failures_,
        .shrink_time = milliseconds_in(*shrink_time_),
        .threads = threads_.threads(),
        .limits = {.max_size = max_size_,
                   .interrupt = &diff_interrupted,
                   .progress = show_progress},
        .on_failure = [&](const props::Failure& failure) { present(failure); }};
    Store store;
    const Program program = program_.is_given() ? program_.load(store) : Program{};
    if (program_.is_given() && suite_ != SuiteOptions{}) {
      report("warning: the flags for generated cases do not apply to a program's own goals");
    }
    stop_at_signals();
    const auto engine = props::Engine::installed(engine_, {command_, milliseconds_in(*timeout_)});
    const props::DiffResult result =
        program_.is_given() ? engine.diff(store, program, options) : engine.diff(suite, options);
    summarize(engine.version(options.limits), result);
    return result.failures.empty() ? Exit::Done : Exit::No;
  }

 private:
  void present(const props::Failure& failure) const {
    const auto folder =
        std::filesystem::path(folder_.value_or("udl-reports")) / (engine_ + "-" + failure.name);
    props::write_files(folder, failure.report);
    if (json_) {
      Json json;
      json.open_object().key("name").string(failure.name);
      json.key("verdict").string(to_string(failure.verdict));
      json.key("program").string(failure.report.at("case.udl"));
      json.key("missing").strings(failure.missing).key("extra").strings(failure.extra);
      json.key("report").string(folder.string()).close_object();
    } else {
      print_line(fmt::format("{}: {}{}", failure.name, failure.summary,
                             failure.is_minimal ? "" : " when --shrink-time ran out"));
      std::istringstream program(failure.report.at("case.udl"));
      for (std::string line; std::getline(program, line);) {
        print_line("    " + line);
      }
      print_some("missing", failure.missing);
      print_some("extra", failure.extra);
      if (failure.verdict != props::Verdict::WrongResult) {
        print_some("it said", failure.errors);
      }
      print_line(fmt::format("  report: {}\n", (folder / "report.md").string()));
    }
    flush_output();
  }

  void summarize(const std::string& version, const props::DiffResult& result) const {
    using enum props::Verdict;
    std::map<props::Verdict, std::uint64_t> counts{{Agrees, result.cases - result.failures.size()},
                                                   {WrongResult, 0},
                                                   {Crash, 0},
                                                   {TimeOut, 0},
                                                   {Refusal, 0}};
    for (const props::Failure& failure : result.failures) {
      ++counts[failure.verdict];
    }
    if (json_) {
      Json json;
      json.open_object().key("engine").string(engine_).key("version").string(version);
      json.key("cases").number(result.cases).key("verdicts").open_object();
      for (const auto& [verdict, count] : counts) {
        json.key(to_string(verdict)).number(count);
      }
      json.close_object().close_object();
      return;
    }
    print(fmt::format("{}: {}", engine_, counted(result.cases, "case")));
    for (const auto& [verdict, count] : counts) {
      if (verdict != Agrees && count > 0) {
        print(fmt::format(", {}: {}", to_string(verdict), count));
      }
    }
    print_line(result.failures.empty() ? ", no difference" : "");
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
