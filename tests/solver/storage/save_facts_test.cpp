#include <gmock/gmock.h>

#include <filesystem>
#include <random>
#include <string>
#include <vector>

#include "props/src/process.hpp"
#include "solver/src/storage/csv.hpp"
#include "tests/solver/storage/helpers.hpp"
#include "tests/support/scale.hpp"
#include "udl/solver/database_file.hpp"
#include "udl/solver/files.hpp"

namespace udl::test {
namespace {

using namespace std::string_literals;

const char* const four_arities = "?- p0, p1(A), p2(A, B), p3(A, B, C).";

/// Few rows of few pieces, so that separators often happen to line up.
Database awkward_facts(Store& store, std::mt19937& random) {
  const std::vector<std::string> pieces{
      "",   "a",   "1", " ",  ",",    ";", "\t", "\"",           "\n",
      "\r", "\0"s, "é", "()", "sep=", "#", "|",  "\xEF\xBB\xBF", "'"};
  Database facts;
  for (std::size_t arity = 0; arity < 4; ++arity) {
    Rows rows(arity);
    for (auto count = random() % 3; count > 0; --count) {
      std::vector<Symbol> row;
      while (row.size() < arity) {
        std::string text;
        for (auto length = random() % 4; length > 0; --length) {
          text += pieces[random() % pieces.size()];
        }
        row.push_back(store.intern(text));
      }
      rows.add(row);
    }
    facts.emplace(store.intern("p" + std::to_string(arity)), rows);
  }
  return facts;
}

TEST(SaveFacts, AnyStateReadsBackTheSameInEveryFormat) {
  std::mt19937 random(1);
  for (std::size_t round = 0; round < scaled(150); ++round) {
    const props::ScratchFolder folder;
    const std::string extension =
        std::string(round % 3 == 0 ? ".facts" : ".csv") + (round % 4 == 0 ? ".gz" : "");
    for (const char* name : {"p0", "p1", "p2", "p3"}) {
      static_cast<void>(folder.write(name + extension, "old\n"));
    }
    Store store;
    Program saved = parse_program(store, four_arities);
    Program loaded = saved;
    saved.facts = awkward_facts(store, random);
    save_facts(store, saved, folder.path().string());
    for (const Diagnostic& warning : load_facts(store, loaded, {folder.path().string()})) {
      // A `.facts` file cannot quote a cell that looks like a comment.
      ASSERT_THAT(to_string(warning), testing::ContainsRegex("is empty|facts.*if it is a comment"));
    }
    ASSERT_EQ(shown(store, loaded.facts), shown(store, saved.facts));
  }
}

TEST(SaveFacts, AnyStateReadsBackTheSameFromADatabase) {
  std::mt19937 random(2);
  for (std::size_t round = 0; round < scaled(25); ++round) {
    const props::ScratchFolder folder;
    Store store;
    const Program program{.facts = awkward_facts(store, random)};
    DatabaseFile file(store, (folder.path() / "state.db").string());
    file.commit(program);
    ASSERT_EQ(shown(store, file.dump()), shown(store, program.facts));
    file.commit(program, {.deletions = program.facts});
    ASSERT_EQ(shown(store, file.dump()), "");
  }
}

TEST(SaveFacts, WritesSortedRowsForExtensionalPredicatesOnly) {
  const props::ScratchFolder scratch;
  const std::filesystem::path folder = scratch.path() / "new" / "state";
  Store store;
  save_facts(store, parse_program(store, "e(b, c). e(a, b). e(b, c). p(X) :- e(X, Y), f(Y)."),
             folder.string());
  EXPECT_EQ(read_source(folder / "e.facts").text, "a\tb\nb\tc\n");
  EXPECT_EQ(read_source(folder / "f.facts").text, "");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 2);
}

TEST(SaveFacts, KeepsASpreadsheetThatItReadsByColumn) {
  const props::ScratchFolder folder;
  const std::string sheet = folder.write("e.csv", "name,salary\nann,1\n");
  Store store;
  Program program = parse_program(store, "a(x). #input e \"e.csv\" (name).",
                                  (folder.path() / "main.udl").string());
  load_facts(store, program);
  EXPECT_THAT(refusal([&] { save_facts(store, program, folder.path().string()); }),
              testing::HasSubstr("would lose its header"));
  EXPECT_EQ(read_source(sheet).text, "name,salary\nann,1\n");
  EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder.path()), {}), 1);
}

TEST(SpreadsheetCell, KeepsFormulasAsText) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"=1+1", "'=1+1"}, {"+p(a)", "'+p(a)"},   {"-1+1", "'-1+1"}, {"@SUM(A1)", "'@SUM(A1)"},
      {" =1", "' =1"},   {"\t=1", "\"'\t=1\""}, {"-", "'-"},       {"-1.5", "-1.5"},
      {"a=b", "a=b"},    {"a;=1", "\"a;=1\""},  {"", "\"\""},      {"=\"a\"", R"("'=""a""")"}};
  for (const auto& [text, expected] : cases) {
    std::string cell;
    storage::append_spreadsheet_cell(cell, text);
    EXPECT_EQ(cell, expected);
  }
}

}  // namespace
}  // namespace udl::test
