// Each run has a new folder that holds its input and nothing else.
#include "props/src/engines/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <sstream>
#include <system_error>

#include "kernel/internal/spelling.hpp"

namespace udl::engines {
namespace {

std::vector<std::string> words_of_command(const std::string& command) {
  if (props::find_program(command)) {
    return {command};
  }
  std::vector<std::string> words;
  std::istringstream stream(command);
  for (std::string word; stream >> word;) {
    // The engine runs in another folder, where a script that is named here would not be found.
    std::error_code ignored;
    const bool is_file = !words.empty() && std::filesystem::is_regular_file(word, ignored);
    words.push_back(is_file ? std::filesystem::absolute(word).string() : word);
  }
  return words;
}

std::vector<std::string> locate(const Engine& engine, const std::optional<std::string>& command) {
  auto words = words_of_command(command.value_or(std::string(engine.program)));
  const auto path = words.empty() ? std::nullopt : props::find_program(words[0]);
  if (!path) {
    throw InputError(command ? fmt::format("--command: there is no program `{}`", *command)
                             : fmt::format("`{}` is not on PATH; install it ({}), or name it with "
                                           "--command",
                                           engine.program, engine.installation));
  }
  words[0] = *path;
  return words;
}

Verdict verdict_on_ending(const Engine& engine, const props::Finished& run) {
  if (run.ending == props::Ending::TimedOut) {
    return Verdict::TimeOut;
  }
  // A wrapper script reports its child's signal as a status above 128.
  if (run.ending == props::Ending::Signalled || run.code > 128) {
    return Verdict::Crash;
  }
  return engine.claim(run);
}

}  // namespace

Runner::Runner(const Engine& engine, const RunOptions& options)
    : engine_(engine), options_(options), program_(locate(engine, options.command)) {
  if (engine.needs_server) {
    // A statement outlives the client that is killed, so the server ends it a little later.
    server_.emplace(program_[0], options.time_limit + std::chrono::seconds(1));
    // On Debian, the psql on PATH is a script that takes longer to start than a case to run.
    if (const auto own = props::find_program(server_->program().parent_path() / "psql");
        own && !options.command) {
      program_[0] = *own;
    }
  }
}

std::vector<std::string> Runner::command() const {
  std::vector<std::string> words = program_;
  std::ranges::copy(engine_.arguments(input_name + std::string(engine_.extension)),
                    std::back_inserter(words));
  return words;
}

std::string Runner::version() const {
  auto words = server_ ? std::vector{server_->program().string()} : program_;
  words.emplace_back("--version");
  const auto run = props::run_process(
      {.command = words, .time_limit = options_.time_limit, .interrupt = options_.interrupt});
  // Souffle starts with a banner, and a build from a checkout may have no number.
  const auto has_digit = [](const std::string& line) {
    return std::ranges::any_of(line, is_digit);
  };
  for (const auto& line : lines_of(run.output)) {
    if (has_digit(line) || line.starts_with("Version")) {
      return has_digit(line) ? line : "unknown version";
    }
  }
  return "unknown version";
}

Trial Runner::run(const Translation& translation) const {
  {
    const std::shared_lock together(server_mutex_);
    if (Trial trial = run_once(translation); !server_ || trial.verdict != Verdict::Crash) {
      return trial;
    }
  }
  // One connection's crash ends all others. The case is to blame only if it crashes alone.
  const std::unique_lock alone(server_mutex_);
  server_->wait_until_ready();
  Trial trial = run_once(translation);
  server_->wait_until_ready();
  return trial;
}

Trial Runner::run_once(const Translation& translation) const {
  const props::ScratchFolder folder;
  write_files(folder.path(), input_files(engine_, input_name, translation));
  props::Invocation invocation{.command = command(),
                               .folder = folder.path(),
                               .time_limit = options_.time_limit,
                               .interrupt = options_.interrupt};
  if (server_) {
    server_->direct(invocation);
  }
  Trial trial{.run = props::run_process(invocation)};
  Limits{.interrupt = options_.interrupt}.check_time("the comparison");
  if (trial.run.ending == props::Ending::NotStarted) {
    throw InputError(fmt::format("cannot start {}: {}", program_[0],
                                 std::generic_category().message(trial.run.code)));
  }
  trial.verdict = verdict_on_ending(engine_, trial.run);
  if (trial.verdict == Verdict::Agrees) {
    Lines expected = translation.expected;
    trial.actual = engine_.results(trial.run, folder.path());
    std::ranges::sort(expected);
    std::ranges::sort(trial.actual);
    std::ranges::set_difference(expected, trial.actual, std::back_inserter(trial.missing));
    std::ranges::set_difference(trial.actual, expected, std::back_inserter(trial.extra));
    trial.verdict = expected == trial.actual ? Verdict::Agrees : Verdict::WrongResult;
  }
  return trial;
}

}  // namespace udl::engines
