#include "props/src/process.hpp"

#include <gtest/gtest.h>

#include <cerrno>
#include <csignal>
#include <thread>

#include "udl/kernel/error.hpp"

namespace udl::props {
namespace {

using namespace std::chrono_literals;

// A process that has been killed may linger as a zombie until someone adopts it.
bool ends_soon(const std::string& process) {
  for (int attempt = 0; attempt < 500; ++attempt) {
    const auto status = run_process({.command = {"cat", "/proc/" + process + "/status"}});
    if (status.code != 0 || status.output.find("zombie") != std::string::npos) {
      return true;
    }
    std::this_thread::sleep_for(10ms);
  }
  return false;
}

TEST(Process, KeepsStreamsAndStatusApart) {
  const auto finished =
      run_process({.command = {"sh", "-c", "cat; echo oops >&2; exit 7"}, .input = "in"});
  EXPECT_EQ(finished.ending, Ending::Exited);
  EXPECT_EQ(finished.code, 7);
  EXPECT_EQ(finished.output, "in");
  EXPECT_EQ(finished.errors, "oops\n");
}

TEST(Process, ArgumentsAreNotReadByAShell) {
  EXPECT_EQ(run_process({.command = {"echo", "$HOME; * 'a"}}).output, "$HOME; * 'a\n");
}

TEST(Process, LargeInputAndOutputDoNotDeadlock) {
  const std::string input(3'000'000, 'x');
  const auto finished = run_process({.command = {"tee", "/dev/stderr"}, .input = input});
  EXPECT_TRUE(finished.output == input && finished.errors == input);
  EXPECT_EQ(run_process({.command = {"true"}, .input = input}).ending, Ending::Exited);
}

TEST(Process, TellsAFailedStartFromASignal) {
  const auto missing = run_process({.command = {"udl-no-such-program"}});
  EXPECT_EQ(missing.ending, Ending::NotStarted);
  EXPECT_EQ(missing.code, ENOENT);
  const auto signalled = run_process({.command = {"sh", "-c", "kill -TERM $$"}});
  EXPECT_EQ(signalled.ending, Ending::Signalled);
  EXPECT_EQ(signalled.code, SIGTERM);
}

TEST(Process, TheTimeLimitEndsTheWholeGroup) {
  const auto finished =
      run_process({.command = {"sh", "-c", "sleep 60 & printf $!; wait"}, .time_limit = 1s});
  EXPECT_EQ(finished.ending, Ending::TimedOut);
  EXPECT_TRUE(ends_soon(finished.output));
}

TEST(Process, DoesNotWaitForWhatTheProgramLeavesBehind) {
  const auto finished = run_process({.command = {"sh", "-c", "sleep 600 & printf $!"}});
  EXPECT_EQ(finished.ending, Ending::Exited);
  EXPECT_TRUE(ends_soon(finished.output));
}

TEST(Process, RunsFromManyThreads) {
  std::vector<std::jthread> threads;
  for (int i = 0; i < 8; ++i) {
    threads.emplace_back([text = std::to_string(i)] {
      for (int round = 0; round < 5; ++round) {
        EXPECT_EQ(run_process({.command = {"cat"}, .input = text}).output, text);
      }
    });
  }
}

TEST(Process, AServiceEndsWithItsScope) {
  std::string process;
  {
    const Service service({.command = {"sh", "-c", "printf $$; exec sleep 600"}}, SIGTERM);
    while (service.is_running() && (process = service.log()).empty()) {
      std::this_thread::sleep_for(5ms);
    }
    EXPECT_TRUE(service.is_running());
  }
  EXPECT_TRUE(ends_soon(process));
}

TEST(ScratchFolder, HoldsFilesUntilTheEndOfItsScope) {
  std::filesystem::path path;
  {
    const ScratchFolder folder;
    path = folder.path();
    folder.write("a/b.txt", "text");
    EXPECT_EQ(run_process({.command = {"cat", "a/b.txt"}, .folder = path}).output, "text");
    EXPECT_THROW(folder.write("a/b.txt/c", ""), InputError);
  }
  EXPECT_FALSE(std::filesystem::exists(path));
}

}  // namespace
}  // namespace udl::props
