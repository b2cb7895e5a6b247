#include <gmock/gmock.h>
#include <sys/stat.h>

#include <algorithm>
#include <fstream>
#include <string>
#include <thread>
#include <vector>

#include "props/src/process.hpp"
#include "solver/src/storage/gzip.hpp"
#include "tests/solver/storage/helpers.hpp"
#include "udl/solver/files.hpp"

namespace udl::test {
namespace {

using testing::HasSubstr;
using namespace std::string_literals;

struct FileCase {
  std::string name;
  std::string bytes;
  /// The facts, or a part of the error.
  std::string expected;
  std::string warning{};
  std::string encoding{};
};

void check_file(const FileCase& it, const std::string& program_text, bool in_folder, bool good) {
  SCOPED_TRACE(it.name + ": " + it.bytes);
  const props::ScratchFolder folder;
  static_cast<void>(folder.write(it.name, it.bytes));
  Store store;
  Program program = parse_program(store, program_text, (folder.path() / "main.udl").string());
  const std::vector<std::string> folders(in_folder ? 1 : 0, folder.path().string());
  if (!good) {
    EXPECT_THAT(refusal([&] { load_facts(store, program, folders, {}, 1, it.encoding); }),
                HasSubstr(it.expected));
    EXPECT_TRUE(program.facts.empty());
    return;
  }
  const std::string warnings = shown(load_facts(store, program, folders, {}, 1, it.encoding));
  EXPECT_EQ(shown(store, program.facts), it.expected);
  EXPECT_EQ(warnings.empty(), it.warning.empty()) << warnings;
  EXPECT_THAT(warnings, HasSubstr(it.warning));
}

void expect_read(const std::string& program, const std::vector<FileCase>& cases) {
  for (const FileCase& it : cases) {
    check_file(it, program, program.find("#input") == std::string::npos, true);
  }
}

void expect_refused(const std::string& program, const std::vector<FileCase>& cases) {
  for (const FileCase& it : cases) {
    check_file(it, program, program.find("#input") == std::string::npos, false);
  }
}

const char* const binary = "?- e(X, Y).";
const char* const two_rows = "e(a, b), e(c, d)";
const char* const by_name = R"(#input e "e.csv" (name, "Größe in cm").)";

TEST(LoadFacts, FactsFilesHaveNoQuoting) {
  expect_read(binary, {{"e.facts", "a\tb\nc\td\n", two_rows},
                       {"e.facts", "\r\na\tb\r\n\r\nc\td", two_rows},
                       {"e.facts", "a\tb\n  \n\t\t\nc\td\n", two_rows},
                       {"e.facts", "a\tb\rc\td\r", two_rows},
                       {"e.facts", "\"a\"\t b,\n", R"(e("\"a\"", " b,"))"},
                       {"e.facts", "\tb\n\t\n", R"(e("", ""), e("", b))"},
                       {"e.facts", "07\t7\n", "e(07, 7)"},
                       {"e.facts", "", "", "e.facts is empty"}});
  expect_read("?- on.", {{"on.facts", "()\n", "on"}, {"on.facts", "\n", ""}});
}

TEST(LoadFacts, CsvFollowsRfc4180) {
  expect_read(binary, {{"e.csv", "a,b\r\nc,d", two_rows},
                       {"e.CSV", "a,b\r\r\nc,d\r\r\n", two_rows},
                       {"e.csv", "\n  a , b\t\n,\n \n,,,\n\"c\" , \"d\"\n", two_rows},
                       {"e.csv", "\"a,\"\"x\"\"\",\" b \"\n", R"(e("a,\"x\"", " b "))"},
                       {"e.csv", "\"a\nb\",c\n", R"(e("a\nb", c))"},
                       {"e.csv", "\"a\r\nb\",c\r\n", R"(e("a\nb", c))"},
                       {"e.csv", "\"a\r\nb\",c\n", R"(e("a\r\nb", c))"},
                       {"e.csv", "a,", R"(e(a, ""))"},
                       {"e.csv", "\"\",\"\"\n", R"(e("", ""))"},
                       {"e.csv", "5\" disk,b\n", R"(e("5\" disk", b))"},
                       {"e.tsv", "\"a\tb\"\tc,d\n\te\n", R"(e("", e), e("a\tb", "c,d"))"}});
}

TEST(LoadFacts, DetectsTheSeparator) {
  expect_read(binary, {{"e.csv", "a;b\nc;d\n", two_rows},
                       {"e.csv", "a\tb\nc\td\n", two_rows},
                       {"e.csv", "sep=|\r\na|b\r\nc|d\r\n", two_rows},
                       {"e.csv", "a,x;b\nc;d\n", R"(e("a,x", b), e(c, d))"},
                       {"e.csv", "a;x,b\nc,d\n", R"(e("a;x", b), e(c, d))"},
                       {"e.csv", "a;\"b,c\"\n", R"(e(a, "b,c"))"},
                       {"e.csv", "a;1,5\n", R"(e(a, "1,5"))", "semicolons are taken"},
                       {"e.csv", "a,b;c\n", R"(e(a, "b;c"))", "commas are taken"}});
  expect_read("?- e(X).", {{"e.csv", "a;b\nc\n", R"(e("a;b"), e(c))"}});
  expect_read("#input e \"e.txt\".",
              {{"e.txt", "a;b\nc;d\n", two_rows}, {"e.txt", "", "", "e.txt is empty"}});
}

TEST(LoadFacts, DecodesWhatEditorsSave) {
  const char* const accented = R"(e("é", "€"))";
  expect_read(binary, {{"e.csv", "\xEF\xBB\xBF\"é\",€\n", accented},
                       {"e.facts", "\xFF\xFE\xE9\0\t\0\xAC\x20\r\0\n\0"s, accented},
                       {"e.csv", "\xFE\xFF\0\xE9\0;\x20\xAC"s, accented},
                       {"e.csv", "\xFF\xFE\x3D\xD8\x00\xDE,\0z\0"s, R"(e("😀", z))"},
                       {"e.csv", "\n\xE9,\x80\n", accented, "e.csv:2:1: warning"}});
  expect_refused(binary,
                 {{"e.csv", "a\0,\0b\0"s, "UTF-16 without a byte-order mark"},
                  {"e.csv", "\xFF\xFE\n\0x\0y"s, "e.csv:2:2: error"},
                  {"e.csv", "\xEF\xBB\xBFx,\xE9\n", "e.csv:1:3: error"},
                  {"e.csv", "é,b\nc,\xE9\n", "e.csv:2:3: error: the next byte is not UTF-8"},
                  {"e.csv", "a,\x81\n", "not WINDOWS-1252"}});
}

TEST(LoadFacts, FindsColumnsByName) {
  expect_read(by_name,
              {{"e.csv", "name,Größe in cm\na,b\nc,d\n", two_rows},
               {"e.csv",
                " GRÖßE  IN\xC2\xA0"
                "CM ;id;\" Name \"\nb;1;a\nd;2,5;c\n",
                two_rows},
               {"e.csv", "\"Staff\" list, 2nd \"draft\nname\n,,\n\nname,größe in cm,\na,b,\nc,d,\n",
                two_rows},
               {"e.csv", std::string(9000, '\n') + "name\tgröße in cm\na\tb\nc\td", two_rows},
               {"e.csv", "name,größe in cm\n", "", "e.csv is empty"}});
  expect_read("#input e \"e.csv\" (name).", {{"e.csv", "id;name\n1;a,b\n", R"(e("a,b"))"}});
  expect_refused(
      by_name,
      {{"e.csv", "title\nname,size\n", "e.csv:2:1: error: the header has no column named \"Größe"},
       {"e.csv", "name,größe in cm,Name\n", "more than one column named \"name\""},
       {"e.csv", "", "no column named \"name\""},
       {"e.csv", "name,id,größe in cm\na,b\n",
        "e.csv:2:1: error: this row has 2 cells, but the header has 3"},
       {"other.csv", "", "main.udl:1:10: error: cannot read"}});
}

TEST(LoadFacts, IgnoresTrailingSeparatorsAndUnusedLastCells) {
  expect_read(binary, {{"e.csv", "a,b,\nc,d,\n", two_rows},
                       {"e.csv", "a;b;;\r\nc;d;;\r\n", two_rows},
                       {"e.facts", "a\tb\t\nc\td\t\n", two_rows},
                       {"e.csv", "a,,\n", R"(e(a, ""))"},
                       {"e.csv", "a,b\nc,d,\n", two_rows, "e.csv:2:4: warning"}});
  expect_read("?- e(X).", {{"e.csv", "a;\nb;\n", "e(a), e(b)"}});
  expect_read(by_name, {{"e.csv", "name,größe in cm,note\na,b\nc,d,x\n", two_rows},
                        {"e.csv", "name,größe in cm\na,b,\nc,d,\n", two_rows}});
  expect_refused(binary, {{"e.csv", "a,b,\nc,d,e\n", "e.csv:2:5: error"},
                          {"e.csv", "a,b\nc\n", "e.csv:2:1: error"}});
  expect_refused("#input e \"e.csv\" (x).", {{"e.csv", "x,y\na;b\n", "e.csv:2:1: error"}});
}

TEST(LoadFacts, ReadsPublishedEdgeLists) {
  expect_read("#input e \"e.txt\". ?- e(X, Y).",
              {{"e.txt", "# A \"graph\n\n# From\tTo\na\tb\nc\td\n", two_rows},
               {"e.txt", "# From To\r\n  a   b \r\nc d", two_rows},
               {"e.txt", "#edges\na b\n\"c\" d\n", two_rows},
               {"e.txt", "# x\na|b\nc | d\n", two_rows},
               {"e.txt", "# x\na;\"b,c\"\n", R"(e(a, "b,c"))", "semicolons are taken"},
               {"e.txt", "#from to\na b\nc d\n", two_rows, "e.txt:1:1: warning"},
               {"e.txt", "# From\tTo\na\tb\nc\td\n", two_rows, "is skipped"},
               {"e.txt", "# from, to\na,b\nc,d\n", two_rows, "is skipped"},
               {"e.txt", "# nothing\n", "", "is empty"}});
  expect_read("#input e \"e.txt\". ?- e(X).",
              {{"e.txt", "# The nodes\n#\na\nb c\n", R"(e(a), e("b c"))", "is skipped"},
               {"e.txt", "# a\nb\n# c\n", R"(e("# a"), e("# c"), e(b))", "is read as one"},
               {"e.txt", "#a\nb\n", R"(e("#a"), e(b))", "is read as one"}});
  expect_read(binary, {{"e.csv", "a|b|\nc|d|\n", two_rows},
                       {"e.csv", "a b\nc d\n", two_rows, "spaces are taken"},
                       {"e.facts", "a|b\nc|d\n", two_rows, "bars are taken"}});
  expect_read("#input e \"e.txt\" (from, to).",
              {{"e.txt", "# x\n# To\tFrom\nb\ta\nd\tc\n", two_rows},
               {"e.txt", "# from to\nfrom to\na b\nc d\n", two_rows},
               {"e.txt", "to|from\nb|a\nd|c\n", two_rows}});
  expect_refused(binary,
                 {{"e.csv", "a b\nc d\n# end\n", "e.csv:3:1: error: comments stand only"},
                  {"e.csv", "a,b,c d\n", "this row has 3 cells"},
                  {"e.csv", "# weights\na b 1\nc d 2\n", "2:5: error: this row has 3 cells"},
                  {"e.csv", "a|b|1\nc|d|2\n", "1:5: error: this row has 3 cells"}});
}

TEST(LoadFacts, KeepsRowsThatStartWithAHash) {
  expect_read(binary, {{"e.csv", "#f,a\n#0,b\n", R"(e("#0", b), e("#f", a))"},
                       {"e.facts", "#f\ta\nc\td\n", R"(e("#f", a), e(c, d))"},
                       {"e.csv", "# f,a\nc,d\n", R"(e("# f", a), e(c, d))", "is read as one"}});
}

TEST(LoadFacts, WarnsOfAQuoteThatSwallowsRows) {
  expect_read(binary, {{"e.csv", "a,\"b\nc,d\"\n", R"(e(a, "b\nc,d"))", "e.csv:1:3: warning"},
                       {"e.tsv", "\"a\tb\nc\"\td\n", R"(e("a\tb\nc", d))", "e.tsv:1:1: warning"},
                       {"e.csv", "a,\"b\nc\"\n", R"(e(a, "b\nc"))"},
                       {"e.csv", "\"a\",\"b\nc,d\"\n", R"(e(a, "b\nc,d"))"}});
}

TEST(LoadFacts, UnpacksGzip) {
  // What `printf 'a\tb\n' | gzip -n` writes.
  const std::string first =
      "\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03\x4B\xE4\x4C\xE2\x02\x00\xCE\x94\x11\x1A\x04\x00\x00\x00"s;
  const std::string second = storage::gzip("c\td\n");
  expect_read(binary, {{"e.facts.gz", first + second, two_rows},
                       {"e.TSV.GZ", first + second + "\0\0"s, two_rows},
                       {"e.csv", first, "e(a, b)"}});
  for (std::size_t length = 0; length < first.size(); ++length) {
    expect_refused(binary, {{"e.csv.gz", first.substr(0, length), "is cut short"}});
  }
  std::string damaged = first;
  damaged[damaged.size() - 5] ^= 1;
  expect_refused(binary, {{"e.csv.gz", damaged, "cannot unpack"},
                          {"e.csv.gz", first + "more", "cannot unpack"},
                          {"e.csv.gz", first + second.substr(0, 12), "is cut short"}});
}

TEST(LoadFacts, StopsUnpackingAtALimit) {
  const std::string mebibyte = storage::gzip(std::string(1U << 20U, 'x'));
  std::string huge;
  for (int member = 0; member < 300; ++member) {
    huge += mebibyte;
  }
  EXPECT_THROW(storage::gunzip("e.gz", huge, {}), LimitReached);
  EXPECT_THROW(storage::gunzip("e.gz", storage::gzip("a\nb\n"), {.max_rows = 1}), LimitReached);
}

TEST(LoadFacts, ReadsTheEncodingThatIsNamed) {
  const char* const cyrillic = R"(e("Ан"))";
  expect_read("?- e(X).", {{"e.csv", "\xC0\xED\n", cyrillic, "", "windows-1251"},
                           {"e.csv", "\x10\x04\x3D\x04", cyrillic, "", "utf-16le"},
                           {"e.csv", "\xEF\xBB\xBFАн", cyrillic, "", "windows-1251"},
                           {"e.csv", "Ан", cyrillic, "is valid UTF-8", "windows-1251"},
                           {"e.csv", "Ан", cyrillic, "", "utf-8"},
                           {"e.csv", "\xE0", R"(e("א"))", "", "windows-1255"}});
  expect_refused("?- e(X).", {{"e.csv", "a\n\xE9", "e.csv:2:1: error", "", "utf-8"},
                              {"other.csv", "a", "no encoding klingon", "", "klingon"},
                              {"e.csv", "\xE9", "not the name", "", "ascii//IGNORE"}});
}

TEST(LoadFacts, WarnsIfAFolderAddsToADirective) {
  const props::ScratchFolder folder;
  static_cast<void>(folder.write("old.csv", "a\n"));
  static_cast<void>(folder.write("e.csv", "b\n"));
  Store store;
  Program program =
      parse_program(store, "#input e \"old.csv\". ?- e(X).", (folder.path() / "p.udl").string());
  EXPECT_THAT(shown(load_facts(store, program, {folder.path().string()})),
              HasSubstr("p.udl:1:10: warning: --facts adds"));
  EXPECT_EQ(shown(store, program.facts), "e(a), e(b)");
}

TEST(LoadFacts, RefusesBadRowsAtTheirLine) {
  expect_refused(binary,
                 {{"e.facts", "a\tb\n\nc d\n", "e.facts:3:1: error: this row has 1 cell,"},
                  {"e.csv", "\"a\nb\",c\nd,e,f\n", "e.csv:3:5: error: this row has 3 cells"},
                  {"e.csv", "a;b;c\n", "this row has 3 cells, but e has 2 arguments"},
                  {"e.csv", "a,b\nc,\"d\ne,f\n", "e.csv:2:3: error: this quote is never"},
                  {"e.csv", "a,\"b\"c\n", "e.csv:1:3: error: this quoted cell goes on"}});
  expect_refused("?- e(X).", {{"e.csv", "a,b\n", "2 cells"}, {"e.csv", "a;b\nc;d\n", "2 cells"}});
  expect_refused("#input e \"e.tsv\" (x, y).", {{"e.tsv", "x,y\n", "tabs separate"}});
  expect_refused("?- on.", {{"on.facts", "false\n", "on.facts:1:1: error"}});
  expect_refused("#universe a, b. ?- e(X, Y).",
                 {{"e.csv", "a,b\nb, c\n", "e.csv:2:4: error: the constant c is outside"}});
  expect_refused("#input e \"e.csv\" (x). ?- e(X, Y).", {{"e.csv", "x\n", "one arity"}});
  expect_refused("#input e \"e.csv\". e(X) :- f(X).", {{"e.csv", "x\n", "has rules"}});
}

TEST(LoadFacts, LoadsNothingIfOneFileIsBad) {
  const props::ScratchFolder folder;
  static_cast<void>(folder.write("a.facts", "x\n"));
  static_cast<void>(folder.write("b.facts", "x\ty\n"));
  Store store;
  Program program = parse_program(store, "a(z). ?- a(X), b(X).");
  EXPECT_THROW(load_facts(store, program, {folder.path().string()}), InputError);
  EXPECT_THROW(load_facts(store, program, {(folder.path() / "none").string()}), InputError);
  EXPECT_EQ(shown(store, program.facts), "a(z)");
}

TEST(LoadFacts, TakesOneFileForEachExtensionalPredicate) {
  const props::ScratchFolder folder;
  for (const char* name : {"e.facts", "e.csv", "p.facts", "unused.facts"}) {
    static_cast<void>(folder.write(name, name));
  }
  static_cast<void>(folder.write("h.csv", "name\nx\n"));
  Store store;
  Program program = parse_program(store, "#input h \"h.csv\" (name). e(z). p(X) :- e(X), h(X).",
                                  (folder.path() / "main.udl").string());
  EXPECT_THAT(shown(load_facts(store, program, {folder.path().string()})),
              HasSubstr("e.csv is passed over"));
  EXPECT_EQ(shown(store, program.facts), R"(e("e.facts"), e(z), h(x))");
}

TEST(LoadFacts, KeepsRowsTogetherAcrossBatches) {
  std::string text;
  for (int row = 0; row < 5000; ++row) {
    text += "\"\"\"" + std::to_string(row) + "\",x," + std::to_string(row) + "\n";
  }
  const props::ScratchFolder folder;
  static_cast<void>(folder.write("e.csv", text));
  Store store;
  Program program = parse_program(store, "?- e(X, Y, Z).");
  load_facts(store, program, {folder.path().string()});
  const Rows& rows = program.facts.at(store.intern("e"));
  ASSERT_EQ(rows.size(), 5000);
  for (std::size_t row = 0; row < rows.size(); ++row) {
    ASSERT_EQ(store.text(rows[row][0]), '"' + std::to_string(row));
    ASSERT_EQ(store.text(rows[row][2]), std::to_string(row));
  }
}

/// Enough lines for three threads, with CRLF and empty lines among them.
std::string lines_for_threads(const std::vector<int>& short_rows) {
  std::string text;
  for (int row = 1; row <= 6000; ++row) {
    text += std::string(140, 'x') + std::to_string(row / 3);
    if (std::count(short_rows.begin(), short_rows.end(), row) == 0) {
      text += '\t' + std::to_string(row * 7 % 1000);
    }
    text += row % 2 == 0 ? "\r\n" : "\n\n";
  }
  return text;
}

std::vector<Symbol> cells_on_threads(const std::string& text, std::size_t threads) {
  const props::ScratchFolder folder;
  static_cast<void>(folder.write("e.facts", text));
  Store store;
  Program program = parse_program(store, "?- e(X, Y).");
  load_facts(store, program, {folder.path().string()}, {}, threads);
  const auto cells = program.facts.at(store.intern("e")).cells();
  return {cells.begin(), cells.end()};
}

TEST(LoadFacts, GivesTheSameSymbolsOnAnyNumberOfThreads) {
  const std::string text = lines_for_threads({});
  const std::vector<Symbol> alone = cells_on_threads(text, 1);
  EXPECT_EQ(alone.size(), 12'000);
  EXPECT_TRUE(cells_on_threads(text, 2) == alone);
  EXPECT_TRUE(cells_on_threads(text, 3) == alone);
}

TEST(LoadFacts, ReportsTheFirstBadRowWhicheverThreadMeetsIt) {
  EXPECT_THAT(refusal([&] { cells_on_threads(lines_for_threads({3900, 4100}), 3); }),
              HasSubstr("e.facts:5850:1: error: this row has 1 cell, but e has 2 arguments"));
}

TEST(LoadFacts, RefusesABadByteWhicheverThreadMeetsIt) {
  const std::string text = lines_for_threads({});
  EXPECT_THAT(refusal([&] { cells_on_threads(text + "a\t\0"s, 3); }),
              HasSubstr("holds a NUL byte"));
  EXPECT_THAT(refusal([&] { cells_on_threads(text + "é\t\xE9", 3); }),
              HasSubstr("e.facts:9001:3: error"));
}

TEST(LoadFacts, ReadsAFileThatDoesNotTellItsSize) {
  const props::ScratchFolder folder;
  const std::string pipe = folder.path() / "e.csv";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const std::jthread writer([&] { std::ofstream(pipe) << "a,b\nc,d"; });
  Store store;
  Program program =
      parse_program(store, "#input e \"e.csv\". ?- e(X, Y).", (folder.path() / "p.udl").string());
  load_facts(store, program, {}, {}, 2);
  EXPECT_EQ(shown(store, program.facts), "e(a, b), e(c, d)");
}

}  // namespace
}  // namespace udl::test
