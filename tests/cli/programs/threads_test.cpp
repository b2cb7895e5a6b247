// Results that are long enough for threads to share their loading, deriving, sorting and printing.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <string>
#include <vector>

#include "tests/support/command_line.hpp"
#include "tests/support/text.hpp"

namespace udl::test {
namespace {

/// n0 -> n1 -> ... -> n400, whose closure has 80,200 pairs.
class LongResult : public testing::Test {
 protected:
  LongResult() {
    std::string links;
    for (int from = 0; from < 400; ++from) {
      // A row that is there twice means the same as once, and makes the file worth sharing.
      for (int repeat = 0; repeat < 200; ++repeat) {
        links += fmt::format("n{}\tn{}\n", from, from + 1);
      }
      for (int to = from + 1; to <= 400; ++to) {
        pairs_.emplace_back(fmt::format("n{}", from), fmt::format("n{}", to));
      }
    }
    std::ranges::sort(pairs_);
    static_cast<void>(folder_.write("link.facts", links));
  }

  /// The pattern for each pair, in the order of their texts.
  [[nodiscard]] std::string listed(const char* pattern, const char* separator = "") const {
    std::vector<std::string> items;
    for (const auto& [from, to] : pairs_) {
      items.push_back(fmt::format(fmt::runtime(pattern), from, to));
    }
    return fmt::to_string(fmt::join(items, separator));
  }

  void expect_output(std::vector<std::string> words, const std::string& expected) const {
    const char* const program = "t(X, Y) :- link(X, Y). t(X, Z) :- t(X, Y), link(Y, Z).";
    words.insert(words.end(), {"-", "--facts", folder_.path(), "--threads", ""});
    for (const char* const threads : {"1", "2", "5"}) {
      words.back() = threads;
      const std::string output = run_udl(words, program).output;
      const auto at = std::ranges::mismatch(output, expected).in1 - output.begin();
      EXPECT_EQ(output.substr(at, 80), expected.substr(at, 80))
          << "at byte " << at << " on " << threads << " threads";
    }
  }

 private:
  props::ScratchFolder folder_;
  std::vector<std::pair<std::string, std::string>> pairs_;
};

TEST_F(LongResult, AsText) {
  expect_output({"run", "--goal", "+e(X, Y), t(X, Y)"},
                "?- +e(X, Y), t(X, Y).\n" + listed("  X = {}, Y = {}\n") +
                    listed("  insert e({}, {})\n") +
                    "commit: 80200 answers, 80200 insertions, 0 deletions\n");
}

TEST_F(LongResult, AsJsonWithTwoPredicatesInOneList) {
  expect_output({"run", "--json", "--goal", "-e(X, Y), -f(X, Y), t(X, Y)"},
                R"j({"goal": "-e(X, Y), -f(X, Y), t(X, Y)", "status": "commit", "answers": [)j" +
                    listed(R"(["X = {}", "Y = {}"])", ", ") + R"(], "insert": [], "delete": [)" +
                    listed(R"j("e({}, {})")j", ", ") + ", " + listed(R"j("f({}, {})")j", ", ") +
                    "]}\n");
}

TEST_F(LongResult, AsATableWithUpdates) {
  expect_output({"answers", "--csv", "--goal", "t(X, Y), +e(Y)"},
                "X,Y,updates\n" + listed("{0},{1},'+e({1})\n"));
}

/// `limits` is a command of the shell.
props::Finished run_udl_within(const std::string& limits, const std::string& words,
                               const std::string& input) {
  return props::run_process(
      {.command = {"sh", "-c", limits + " && \"$0\" " + words, udl_path()}, .input = input});
}

TEST(ScarceResources, LongLinesAreNotHeldByTheThousand) {
  const std::string program = "big(" + std::string(100'000, 'x') + "). " +
                              repeated(3000, [](int at) { return fmt::format("n({}).", at); });
  const auto run =
      run_udl_within("ulimit -v 200000", "answers - --goal 'n(X), big(Y)' | wc -l", program);
  EXPECT_EQ(run.output, "3002\n") << run.errors;
}

TEST(ScarceResources, TheCallerWorksAloneIfNoThreadCanStart) {
  // A new thread's stack is as large as this limit, for which there is no room.
  const auto run = run_udl_within(
      "ulimit -s 4000000 && ulimit -v 2000000", "answers - --count --threads 2",
      repeated(300, [](int at) { return fmt::format("n({}).", at); }) + "?- n(X), n(Y).");
  if (run.errors.find("ulimit") != std::string::npos) {
    GTEST_SKIP() << run.errors;
  }
  EXPECT_EQ(run.output, "?- n(X), n(Y).\n90000 answers\n") << run.errors;
}

std::string mock_system(int cores, int threads) {
  return fmt::format("export LD_PRELOAD='{}' CORES={} THREADS={}", UDL_SCARCE_THREADS, cores,
                     threads);
}

TEST(ScarceResources, FewerThreadsThanCoresServe) {
  const auto run =
      run_udl_within(mock_system(8, 2), "answers - --count --threads 8",
                     repeated(3000, [](int at) { return fmt::format("e({}, {}).", at, at + 1); }) +
                         "t(X, Y) :- e(X, Y). t(X, Z) :- t(X, Y), e(Y, Z). ?- t(X, Y).");
  EXPECT_EQ(run.output, "?- t(X, Y).\n4501500 answers\n");
  EXPECT_EQ(run.errors, "refused a thread\n");
}

TEST(ScarceResources, CasesAreSharedAmongTheThreadsThatStart) {
  const std::string words = "generate --cases 8 --seed 1 --threads ";
  const auto run = run_udl_within(mock_system(8, 2), words + "8", "");
  EXPECT_EQ(run.output, run_udl_within("true", words + "1", "").output);
  EXPECT_EQ(run.errors, "refused a thread\n");
}

TEST(ScarceResources, TheDefaultIsAThreadForEachCoreThatTheProcessMayUse) {
  EXPECT_EQ(run_udl_within(mock_system(1, 0), "generate --cases 8", "").errors, "");
  EXPECT_EQ(run_udl_within(mock_system(3, 2), "generate --cases 8", "").errors, "");
  EXPECT_EQ(run_udl_within(mock_system(4, 2), "generate --cases 8", "").errors,
            "refused a thread\n");
}

TEST(ScarceResources, ARefusedProcessIsALimit) {
  const auto run =
      run_udl_within(mock_system(1, 0), "diff --engine clingo --command true --cases 1", "");
  EXPECT_EQ(run.code, 3);
  EXPECT_NE(run.errors.find("refused a process"), std::string::npos) << run.errors;
}

TEST(ScarceResources, TheHeapsOfThreadsLeaveRoomForTheWork) {
  const auto run = run_udl_within("ulimit -s 8192 && ulimit -v 200000",
                                  "validate --cases 32 --theorem 1 --threads 16", "");
  EXPECT_EQ(run.code, 0) << run.errors;
}

class ScarceResourcesForZ3 : public testing::Test {
 protected:
  /// Prints the exit status alone.
  [[nodiscard]] props::Finished compare_within(const std::string& limits) const {
    const std::string path = folder_.write("p.udl", "#universe a, b. p(X) :- e(X). ?- p(X).");
    return run_udl_within(limits, fmt::format("equiv '{0}' '{0}' --timeout 600 >&2; echo $?", path),
                          "");
  }

 private:
  props::ScratchFolder folder_;
};

TEST_F(ScarceResourcesForZ3, ARefusedTimerIsALimit) {
  const auto run = compare_within(mock_system(1, 0));
  EXPECT_EQ(run.output, "3\n");
  EXPECT_NE(run.errors.find("refused Z3 the thread"), std::string::npos) << run.errors;
}

TEST_F(ScarceResourcesForZ3, MemoryThatRunsOutAtAnyMomentIsALimit) {
  std::string statuses;
  for (int megabytes = 30; megabytes < 400 && !statuses.ends_with("0\n"); megabytes += 2) {
    const auto run = compare_within(fmt::format("ulimit -v {}000", megabytes));
    // With the least memory, the program cannot even be loaded.
    if (!statuses.empty() || run.output == "3\n") {
      EXPECT_TRUE(run.output == "3\n" || run.output == "0\n") << megabytes << " MB: " << run.errors;
      statuses += run.output;
    }
  }
  EXPECT_TRUE(statuses.ends_with("3\n0\n")) << statuses;
}

}  // namespace
}  // namespace udl::test
