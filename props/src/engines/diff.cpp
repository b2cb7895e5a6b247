// Runs cases until enough have failed, and shrinks with the real engine as the test.
#include "udl/props/diff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <map>
#include <mutex>
#include <utility>

#include "props/src/engines/lowering/schema.hpp"
#include "props/src/engines/report.hpp"
#include "props/src/shard.hpp"

namespace udl::engines {
namespace {

void tell(const Limits& limits, const std::string& status) {
  if (limits.progress) {
    limits.progress(status);
  }
}

/// Makes `smallest` smaller while its verdict stays. False if the time for that ran out.
bool shrink_failure(const Runner& runner, JudgedCase& smallest, const props::DiffOptions& options) {
  const JudgedCase original = smallest;
  const auto deadline = std::chrono::steady_clock::now() + options.shrink_time;
  Limits limits = options.limits;
  limits.deadline = std::min(deadline, limits.deadline.value_or(deadline));
  // Many steps change only what the export leaves out, and need no run of their own.
  std::map<std::pair<Files, Lines>, Judgement> judged;
  const auto fails = [&](const props::Case& candidate) {
    limits.check_time("shrinking");
    tell(limits, fmt::format("shrinking {}: {} rules", original.test.name,
                             smallest.test.subject.program.rules.size()));
    TranslatedCase test;
    try {
      test = translated_case(original.test.name, candidate, runner.target(), limits);
    } catch (const Error&) {
      return false;
    }
    const auto [entry, is_new] = judged.try_emplace(
        {input_files(runner.target(), input_name, test.translation), test.translation.expected});
    if (is_new) {
      entry->second = runner.run(test.translation, options.limits);
    }
    if (entry->second.verdict == original.judgement.verdict) {
      smallest = {std::move(test), entry->second};
    }
    return entry->second.verdict == original.judgement.verdict;
  };
  try {
    props::shrink(original.test.subject, fails);
  } catch (const LimitReached& reached) {
    if (reached.limit() != Limit::Time) {
      throw;
    }
    return false;
  }
  return true;
}

/// False if that was the last one wanted.
bool add_failure(props::DiffResult& result, const Runner& runner, const JudgedCase& original,
                 const props::DiffOptions& options) {
  JudgedCase smallest = original;
  const bool is_minimal = shrink_failure(runner, smallest, options);
  result.failures.push_back(
      failure_of(runner, runner.version(options.limits), original.test, smallest, is_minimal));
  if (options.on_failure) {
    options.on_failure(result.failures.back());
  }
  return result.failures.size() < options.most_failures;
}

}  // namespace
}  // namespace udl::engines

namespace udl::props {

const char* to_string(Verdict verdict) {
  constexpr std::array names{"agrees", "wrong-result", "crash", "time-out", "refusal"};
  return names.at(static_cast<std::size_t>(verdict));
}

class Engine::Impl : public engines::Runner {
  using Runner::Runner;
};

Engine::Engine(std::shared_ptr<const Impl> impl) : impl_(std::move(impl)) {}

Engine Engine::installed(std::string_view name, const EngineOptions& options) {
  return Engine(std::make_shared<const Impl>(engines::target_named(name), options));
}

std::string Engine::version(const Limits& limits) const { return impl_->version(limits); }

DiffResult Engine::diff(const Suite& suite, const DiffOptions& options) const {
  const std::uint64_t count = suite.shard.size(suite.cases);
  std::mutex mutex;
  std::map<std::uint64_t, engines::JudgedCase> failed;
  std::atomic<std::uint64_t> done = 0;
  const auto judge = [&](std::uint64_t position) {
    auto test = engines::generated_case(suite, position, &impl_->target());
    auto judgement = impl_->run(test.translation, options.limits);
    ++done;
    const std::scoped_lock lock(mutex);
    if (judgement.verdict != Verdict::Agrees) {
      failed[position] = {std::move(test), std::move(judgement)};
    }
    return failed.size() < std::max<std::uint64_t>(options.most_failures, 1);
  };
  for_each_position(count, options.threads, judge, [&] {
    const std::scoped_lock lock(mutex);
    engines::tell(options.limits, fmt::format("{}: {} of {} cases, {} failed", impl_->target().name,
                                              done.load(), count, failed.size()));
  });

  DiffResult result{.cases = count};
  for (const auto& [position, failure] : failed) {
    if (!engines::add_failure(result, *impl_, failure, options)) {
      result.cases = position + 1;
      break;
    }
  }
  return result;
}

DiffResult Engine::diff(Store& store, const Program& program, const DiffOptions& options) const {
  const auto goals = program.goals.empty() ? engines::general_goals(store, program) : program.goals;
  if (goals.empty()) {
    throw InputError("the program has no goal and no rule to compare; give a goal with --goal");
  }
  DiffResult result;
  Case current{std::shared_ptr<Store>(&store, [](Store* /*the caller's*/) {}), program};
  for (const Goal& goal : goals) {
    const auto name = fmt::format("goal{}", ++result.cases);
    engines::tell(options.limits, fmt::format("{}: goal {} of {}", impl_->target().name,
                                              result.cases, goals.size()));
    current.program.goals = {goal};
    const auto test = translated_case(name, current, impl_->target(), options.limits);
    if (!program.goals.empty()) {
      current.program.facts = engines::state_after(store, current.program.facts, test.expected);
    }
    const auto judgement = impl_->run(test.translation, options.limits);
    if (judgement.verdict != Verdict::Agrees &&
        !engines::add_failure(result, *impl_, {test, judgement}, options)) {
      break;
    }
  }
  return result;
}

}  // namespace udl::props
