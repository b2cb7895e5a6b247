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

std::vector<std::string> locate(const Target& target, const std::optional<std::string>& command) {
  auto words = words_of_command(command.value_or(std::string(target.program)));
  const auto path = words.empty() ? std::nullopt : props::find_program(words[0]);
  if (!path) {
    throw InputError(command ? fmt::format("--command: there is no program `{}`", *command)
                             : fmt::format("`{}` is not on PATH; install it ({}), or name it with "
                                           "--command",
                                           target.program, target.installation));
  }
  words[0] = *path;
  return words;
}

Verdict verdict_on_ending(const Target& target, const props::Finished& run) {
  if (run.ending == props::Ending::TimedOut) {
    return Verdict::TimeOut;
  }
  // A wrapper script reports its child's signal as a status above 128.
  if (run.ending == props::Ending::Signalled || run.code > 128) {
    return Verdict::Crash;
  }
  return target.claim(run);
}

}  // namespace

Runner::Runner(const Target& target, const props::EngineOptions& options)
    : target_(target), options_(options), program_(locate(target, options.command)) {
  if (target.needs_server) {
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
  std::ranges::copy(target_.arguments(input_name + std::string(target_.extension)),
                    std::back_inserter(words));
  return words;
}

std::string Runner::version(const Limits& limits) const {
  auto words = server_ ? std::vector{server_->program().string()} : program_;
  words.emplace_back("--version");
  const auto run = props::run_process(
      {.command = words, .time_limit = options_.time_limit, .interrupt = limits.interrupt});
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

Judgement Runner::run(const Translation& translation, const Limits& limits) const {
  {
    const std::shared_lock together(server_mutex_);
    if (Judgement judgement = run_once(translation, limits);
        !server_ || judgement.verdict != Verdict::Crash) {
      return judgement;
    }
  }
  // One connection's crash ends all others. The case is to blame only if it crashes alone.
  const std::unique_lock alone(server_mutex_);
  server_->wait_until_ready();
  Judgement judgement = run_once(translation, limits);
  server_->wait_until_ready();
  return judgement;
}

Judgement Runner::run_once(const Translation& translation, const Limits& limits) const {
  const props::ScratchFolder folder;
  props::write_files(folder.path(), input_files(target_, input_name, translation));
  props::Invocation invocation{.command = command(),
                               .folder = folder.path(),
                               .time_limit = options_.time_limit,
                               .interrupt = limits.interrupt};
  if (server_) {
    server_->direct(invocation);
  }
  Judgement judgement{.run = props::run_process(invocation)};
  limits.check_time("the comparison");
  if (judgement.run.ending == props::Ending::NotStarted) {
    throw InputError(fmt::format("cannot start {}: {}", program_[0],
                                 std::generic_category().message(judgement.run.code)));
  }
  judgement.verdict = verdict_on_ending(target_, judgement.run);
  if (judgement.verdict == Verdict::Agrees) {
    const Lines& expected = translation.expected;
    judgement.actual = target_.results(judgement.run, folder.path());
    std::ranges::sort(judgement.actual);
    std::ranges::set_difference(expected, judgement.actual, std::back_inserter(judgement.missing));
    std::ranges::set_difference(judgement.actual, expected, std::back_inserter(judgement.extra));
    judgement.verdict = expected == judgement.actual ? Verdict::Agrees : Verdict::WrongResult;
  }
  return judgement;
}

}  // namespace udl::engines
