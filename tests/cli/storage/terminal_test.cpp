// `udl` in a real terminal, which tmux provides.
#include <gmock/gmock.h>

#include <chrono>
#include <thread>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

class Terminal : public testing::Test {
 protected:
  void SetUp() override {
    if (tmux({"-V"}).ending == props::Ending::NotStarted) {
      GTEST_SKIP() << "tmux is not installed";
    }
  }

  /// The script finds `udl` in $0.
  void start(const char* script) const {
    const std::string home = "HOME=" + folder_.path().string();
    const auto started = tmux({"new", "-d", "-x", "100", "-y", "50", "env", home, "LC_ALL=C", "sh",
                               "-c", script, udl_path()});
    ASSERT_EQ(started.code, 0) << started.errors;
  }

  void TearDown() override { static_cast<void>(tmux({"kill-server"})); }

  /// Presses the keys, and waits until the screen ends with `expected`.
  [[nodiscard]] testing::AssertionResult shows(std::vector<std::string> keys,
                                               const std::string& expected) const {
    keys.insert(keys.begin(), "send-keys");
    static_cast<void>(tmux(keys));
    std::string screen;
    for (int attempt = 0; attempt < 600; ++attempt) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      screen = tmux({"capture-pane", "-p"}).output;
      screen.erase(screen.find_last_not_of(" \n") + 1);
      if (screen.ends_with(expected)) {
        return testing::AssertionSuccess();
      }
    }
    return testing::AssertionFailure() << "the screen shows:\n" << screen;
  }

 private:
  [[nodiscard]] props::Finished tmux(std::vector<std::string> words) const {
    words.insert(words.begin(), {"tmux", "-u", "-f", "/dev/null", "-S", folder_.path() / "socket"});
    return props::run_process({.command = words});
  }

  props::ScratchFolder folder_;
};

TEST_F(Terminal, EditsCompletesRemembersAndSurvivesCtrlC) {
  start(R"(trap : INT; "$0" repl && "$0" repl)");
  ASSERT_TRUE(shows({}, "udl>"));
  ASSERT_TRUE(shows({"number(0). number(1). nullary.", "Enter"}, "nullary.\nudl>"));
  ASSERT_TRUE(shows({"odd(X) ← nu", "Tab"}, "nullary  number\nudl> odd(X) ← nu"));
  ASSERT_TRUE(shows({"m", "Tab", "(X),", "Enter"}, "number(X),\n..."));
  ASSERT_TRUE(shows({"X ≠ 0.", "Enter"}, "0.\nudl>"));
  ASSERT_TRUE(shows({"dropped(a,", "Enter"}, "\n..."));
  ASSERT_TRUE(shows({"C-c"}, "\nudl>"));
  ASSERT_TRUE(
      shows({"?- odd(X).", "Enter"}, "X = 1\ncommit: 1 answer, 0 insertions, 0 deletions\nudl>"));

  std::string endless = "?- -number(0)";
  for (int variable = 0; variable < 40; ++variable) {
    endless += ", number(X" + std::to_string(variable) + ")";
  }
  ASSERT_TRUE(shows({endless + ", +z(a).", "Enter"}, "+z(a)."));
  ASSERT_TRUE(shows({"C-c"}, "\nudl>"));
  ASSERT_TRUE(shows({":li", "Tab", "number", "Enter"}, "number(0).\nnumber(1).\nudl>"));

  ASSERT_TRUE(shows({"C-d"}, "Ctrl-D leaves.\nudl>"));
  ASSERT_TRUE(shows({"Up"}, "udl> :list number"));
  ASSERT_TRUE(shows({"Up", "Up", "Up", "Up"}, "udl> odd(X) ← number(X), X ≠ 0."));
}

TEST_F(Terminal, OneCtrlDEndsATypedProgram) {
  start(R"("$0" answers -; sleep 60)");
  EXPECT_TRUE(shows({"p(a). ?- p(X).", "Enter", "C-d"}, "X = a\n1 answer"));
}

}  // namespace
}  // namespace udl::test
