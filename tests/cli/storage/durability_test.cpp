// What `udl run --db` leaves behind when the process, the disk or another process fails it.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include <chrono>
#include <filesystem>
#include <future>
#include <random>

#include "solver/src/storage/disk.hpp"
#include "tests/support/command_line.hpp"
#include "tests/support/scale.hpp"
#include "tests/support/sql.hpp"

namespace udl::test {
namespace {

namespace fs = std::filesystem;
using std::chrono::milliseconds;
using testing::HasSubstr;

struct Durability : testing::Test {
  props::ScratchFolder folder;
  std::string path = (folder.path() / "state.db").string();

  [[nodiscard]] std::vector<std::string> command(const std::string& goal) const {
    return {udl_path(), "run", "--db", path, "--count", "--json", "--goal", goal};
  }

  /// Fills `old` with the numbers from 1 to `rows`.
  void fill(std::size_t rows) const {
    std::string facts;
    for (std::size_t row = 1; row <= rows; ++row) {
      facts += fmt::format("old({}).\n", row);
    }
    ASSERT_EQ(run_udl({"run", "-", "--db", path}, facts).code, 0);
  }

  void expect_refusal(const std::vector<std::string>& words, const std::string& message) const {
    const std::string before = storage::read_bytes(path);
    const props::Finished finished = props::run_process({.command = words});
    EXPECT_EQ(finished.ending, props::Ending::Exited);
    EXPECT_EQ(finished.code, 2);
    EXPECT_EQ(finished.output, "");
    EXPECT_THAT(finished.errors, testing::AllOf(HasSubstr("state.db"), HasSubstr(message)));
    EXPECT_TRUE(storage::read_bytes(path) == before);
  }
};

const char* const move_all = "old(X), -old(X), +new(X)";

// UDL_TEST_SCALE=20 makes this 200 kills.
TEST_F(Durability, AKillLeavesTheOldStateOrTheNew) {
  fill(std::min<std::size_t>(100'000, scaled(100'000)));
  const std::string old_bytes = storage::read_bytes(path);
  const std::string old_state = run_udl({"dump", "--db", path}).output;
  const auto start = std::chrono::steady_clock::now();
  ASSERT_EQ(props::run_process({.command = command(move_all)}).code, 0);
  const auto whole = std::chrono::ceil<milliseconds>(std::chrono::steady_clock::now() - start);
  const std::string new_state = run_udl({"dump", "--db", path}).output;
  ASSERT_TRUE(old_state.starts_with("old(1).\n") && new_state.starts_with("new(1).\n"));

  std::mt19937 random(1);
  int journals = 0;
  int commits = 0;
  for (std::size_t kill = 0; kill < scaled(10); ++kill) {
    fs::remove(path + "-journal");
    static_cast<void>(folder.write("state.db", old_bytes));
    const milliseconds moment(1 + random() % (whole.count() * 6 / 5));
    const auto killed = props::run_process({.command = command(move_all), .time_limit = moment});
    journals += fs::exists(path + "-journal") ? 1 : 0;
    const std::string state = run_udl({"dump", "--db", path}).output;
    commits += state == new_state ? 1 : 0;
    ASSERT_TRUE(state == new_state || (state == old_state && killed.output.empty()))
        << moment.count();
    ASSERT_EQ(sql(path, "PRAGMA quick_check"), "ok\n");
  }
  RecordProperty("killed_while_writing", journals);
  RecordProperty("new_states", commits);
}

TEST_F(Durability, AFullDiskLosesNothing) {
  fill(5000);
  // The journal fails under the first limit, and the file itself under the second.
  for (const std::uintmax_t blocks : {std::uintmax_t{1}, fs::file_size(path) / 512 + 8}) {
    auto words = command("old(X), +new(X, X), -old(1)");
    words.insert(words.begin(),
                 {"sh", "-c", fmt::format("ulimit -f {}; exec \"$@\"", blocks), "sh"});
    expect_refusal(words, "full");
  }
}

TEST_F(Durability, AReadOnlyFileAnswersButDoesNotChange) {
  fill(3);
  fs::permissions(path, fs::perms::owner_read);
  expect_refusal(command(move_all), "read-only");
  EXPECT_THAT(props::run_process({.command = command("old(X)")}).output,
              HasSubstr("\"answers\": 3"));
}

TEST_F(Durability, ALockedFileIsReported) {
  // So many that SQLite wants to write pages before the commit.
  fill(std::min<std::size_t>(150'000, scaled(150'000)));
  auto words = command(move_all);
  words.insert(words.end(), {"--wait", "0.05"});
  const std::string before = run_udl({"dump", "--db", path}).output;
  // A writer stops the start, and a reader the commit.
  for (const char* lock : {"BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM old"}) {
    SqlClient other(path);
    other.run(lock);
    const props::Finished finished = props::run_process({.command = words});
    EXPECT_EQ(finished.code, 2) << lock;
    EXPECT_EQ(finished.output, "");
    EXPECT_THAT(finished.errors, HasSubstr("locked"));
  }
  EXPECT_EQ(run_udl({"dump", "--db", path}).output, before);
}

TEST_F(Durability, AFileThatIsNoDatabaseIsLeftAlone) {
  for (const std::string& text :
       {std::string("x"), std::string("e(a).\n"), std::string(9000, 'x')}) {
    static_cast<void>(folder.write("state.db", text));
    expect_refusal(command("+e(a)"), "not an SQLite database");
    expect_refusal({udl_path(), "dump", "--db", path}, "not an SQLite database");
  }
  fs::remove(path);
  fill(5000);
  fs::resize_file(path, fs::file_size(path) / 2);
  expect_refusal(command(move_all), "damaged");
}

TEST_F(Durability, TwoProcessesLoseNoUpdate) {
  const std::size_t each = std::min<std::size_t>(200, scaled(200));
  std::string program = "count(0).\n";
  for (std::size_t step = 0; step < 2 * each; ++step) {
    program += fmt::format("next({}, {}).\n", step, step + 1);
  }
  for (std::size_t step = 0; step < each; ++step) {
    program += "?- count(X), next(X, Y), -count(X), +count(Y).\n";
  }
  const auto count_up = [&] { return run_udl({"run", "-", "--db", path}, program); };
  auto other = std::async(std::launch::async, count_up);
  for (const props::Finished& finished : {count_up(), other.get()}) {
    EXPECT_EQ(finished.code, 0) << finished.errors;
  }
  EXPECT_EQ(sql(path, "SELECT * FROM count"), fmt::format("{}\n", 2 * each));
}

TEST_F(Durability, CtrlCCommitsNothing) {
  fill(3);
  sql(path,
      "CREATE VIEW endless AS WITH RECURSIVE c(x) AS (SELECT 1 UNION ALL SELECT x + 1 FROM c) "
      "SELECT * FROM c WHERE x < 0; CREATE TABLE new(x);"
      "CREATE TRIGGER stall AFTER INSERT ON new BEGIN SELECT * FROM endless; END");
  auto words = command(move_all);
  words.insert(words.begin(), {"timeout", "--preserve-status", "--signal=INT", "0.5"});
  const props::Finished finished = props::run_process({.command = words});
  EXPECT_NE(finished.ending, props::Ending::TimedOut);
  EXPECT_NE(finished.code, 0);
  EXPECT_EQ(finished.output, "");
  EXPECT_EQ(run_udl({"dump", "--db", path, "old", "new"}).output, "old(1).\nold(2).\nold(3).\n");
}

}  // namespace
}  // namespace udl::test
