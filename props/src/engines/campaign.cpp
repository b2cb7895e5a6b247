// Runs cases until enough have failed, and shrinks with the real engine as the test.
#include "props/src/engines/campaign.hpp"

#include <fmt/format.h>

#include <atomic>
#include <map>
#include <mutex>
#include <utility>

#include "props/src/engines/lowering/schema.hpp"

namespace udl::engines {
namespace {

void tell(const Limits& limits, const std::string& status) {
  if (limits.progress) {
    limits.progress(status);
  }
}

}  // namespace

Findings compare_generated(const Runner& runner, const Suite& suite, const Campaign& campaign) {
  const std::uint64_t count = campaign.shard.size(campaign.cases);
  std::mutex mutex;
  std::map<std::uint64_t, Failure> failures;
  std::atomic<std::uint64_t> done = 0;
  const auto judge = [&](std::uint64_t position) {
    Sample sample = generate_sample(suite, campaign.shard.index(position));
    Trial trial = runner.run(sample.translation);
    ++done;
    const std::scoped_lock lock(mutex);
    if (trial.verdict != Verdict::Agrees) {
      failures.emplace(position, Failure{std::move(sample), std::move(trial)});
    }
    return failures.size() < campaign.most_failures;
  };
  props::for_each_position(count, campaign.threads, judge, [&] {
    const std::scoped_lock lock(mutex);
    tell(campaign.limits, fmt::format("{}: {} of {} cases, {} failed", runner.engine().name,
                                      done.load(), count, failures.size()));
  });

  Findings findings{.cases = count};
  for (auto& [position, failure] : failures) {
    findings.failures.push_back(std::move(failure));
    if (findings.failures.size() == campaign.most_failures) {
      findings.cases = position + 1;
      break;
    }
  }
  return findings;
}

Findings compare_program(const Runner& runner, const props::Case& subject,
                         const Campaign& campaign) {
  Store& store = *subject.store;
  const bool has_goals = !subject.program.goals.empty();
  const auto goals = has_goals ? subject.program.goals : general_goals(store, subject.program);
  if (goals.empty()) {
    throw InputError("the program has no goal and no rule to compare; give a goal with --goal");
  }
  Findings findings;
  props::Case current = subject;
  for (const Goal& goal : goals) {
    const auto name = fmt::format("goal{}", ++findings.cases);
    tell(campaign.limits,
         fmt::format("{}: goal {} of {}", runner.engine().name, findings.cases, goals.size()));
    current.program.goals = {goal};
    Sample sample = sample_of(name, current, runner.engine(), campaign.limits);
    if (has_goals) {
      current.program.facts = state_after(store, current.program.facts, sample.expected);
    }
    if (Trial trial = runner.run(sample.translation); trial.verdict != Verdict::Agrees) {
      findings.failures.push_back({std::move(sample), std::move(trial)});
    }
    if (findings.failures.size() == campaign.most_failures) {
      break;
    }
  }
  return findings;
}

Shrunk shrink_failure(const Runner& runner, const Failure& failure, const Limits& limits) {
  Shrunk smallest{failure};
  // Many steps change only what the export leaves out, and need no run of their own.
  std::map<std::pair<Files, Lines>, Trial> trials;
  const auto fails = [&](const props::Case& candidate) {
    limits.check_time("shrinking");
    tell(limits, fmt::format("shrinking {}: {} rules", failure.sample.name,
                             smallest.failure.sample.subject.program.rules.size()));
    Sample sample;
    try {
      sample = sample_of(failure.sample.name, candidate, runner.engine(), limits);
    } catch (const Error&) {
      return false;
    }
    const auto [entry, is_new] =
        trials.try_emplace({input_files(runner.engine(), input_name, sample.translation),
                            sample.translation.expected});
    if (is_new) {
      entry->second = runner.run(sample.translation);
    }
    if (entry->second.verdict == failure.trial.verdict) {
      smallest.failure = {std::move(sample), entry->second};
    }
    return entry->second.verdict == failure.trial.verdict;
  };
  try {
    props::shrink(failure.sample.subject, fails);
  } catch (const LimitReached& reached) {
    if (reached.limit() != Limit::Time) {
      throw;
    }
    smallest.is_minimal = false;
  }
  return smallest;
}

}  // namespace udl::engines
