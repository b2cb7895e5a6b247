#include <gmock/gmock.h>

#include "kernel/internal/programs.hpp"
#include "tests/support/text.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

std::string error_in(const std::string& text) {
  return test::error_text([&] {
    Store store;
    const Program program = parse_program(store, text, "f.udl");
    check_well_formed(store, program, program.goals);
  });
}

TEST(Errors, ShowThePlaceTheLineAndACaret) {
  EXPECT_EQ(error_in("e(a).\r\n\tp(\"é\") :- e(X) e(Y).\r\n"),
            "f.udl:2:17: error: expected ',' or '.', found 'e'\n"
            "\tp(\"é\") :- e(X) e(Y).\n"
            "\t               ^");
}

TEST(Errors, OtherLanguagesWordsStayNames) {
  Store store;
  EXPECT_EQ(
      parse_program(store, "p(a).decl(b)\n.input(c). q :- X = count, dif(X, sum).").facts.size(),
      3);
}

TEST(Errors, KnowTheirPlaceAnywhereInALongText) {
  // Each text is freed before the next is made, which may then have its address.
  for (const std::string line : {"é, b\r\n", "ab\r", "long line "}) {
    const std::size_t count = 20'000;
    const std::string text = test::repeated(count, [&](int) { return line; }, "");
    const auto source = std::make_shared<const Source>(Source{"f", "\xEF\xBB\xBF" + text});
    const bool has_lines = line.back() != ' ';
    for (std::size_t at = count; at-- > 0;) {
      const Location place{source, 3 + (at * line.size()) + 2};
      ASSERT_EQ(place.line(), has_lines ? at + 1 : 1);
      ASSERT_EQ(place.column(),
                (has_lines ? 0 : at * line.size()) + (line.starts_with("é") ? 2 : 3));
    }
  }
}

TEST(Errors, SayWhatIsWrong) {
  const std::vector<std::tuple<std::string, std::string, std::string>> cases{
      {"p(f(X)).", "1:3", "no function symbols"},
      {"p :- f(X) = a.", "1:6", "no function symbols"},
      {"p(X) :- e(Y), X = Y + 1.", "1:21", "no arithmetic"},
      {"p(X) :- e(Y), X is Y.", "1:17", "no arithmetic"},
      {"p(X-1).", "1:4", "no arithmetic"},
      {"p(1.5).", "1:3", "decimal number goes in double quotes"},
      {"p(libc.so).", "1:7", "with a dot in it"},
      {"p(7z).", "1:3", "starts with a digit"},
      {"p :- e(X), X < 3.", "1:14", "no order"},
      {"p :- q ; r.", "1:8", "goes in parentheses"},
      {"p :- not +e(a).", "1:10", "an update cannot stand"},
      {"+e(a).", "1:1", "belongs in a body"},
      {"P(a).", "1:1", "P is a variable"},
      {"p :- Q(a).", "1:6", "Q is a variable"},
      {"p(a,).", "1:5", "expected a variable or a constant"},
      {"p(a)\nq(b).", "1:5", "expected '.' or ':-', found 'q'"},
      {"p :- q", "1:7", "the text ends"},
      {"p('a').", "1:3", "double quotes"},
      {"p(\"a).", "1:3", "not closed"},
      {R"(p("a\q").)", "1:5", "none of JSON's escapes"},
      {R"(p("\ud800").)", "1:4", "none of JSON's escapes"},
      {"p(\"\xE9\").", "1:4", "not UTF-8"},
      {"p. /* q.", "1:4", "never closed"},
      {"\xEF\xBB\xBF#inptu a.", "1:1", "no directive"},
      {"p.\n.decl e(x: number,\n  y: symbol)\nq.", "2:1", "needs no declarations"},
      {".input e(IO=file, filename=\"e.csv\")", "1:1", "write '#input"},
      {".output p\np.", "1:1", "write a goal"},
      {"#show p/1.", "1:1", "write a goal"},
      {"#const n = 3.", "1:1", "write the value"},
      {"p(N) :- N = #count { X : e(X) }.", "1:13", "no aggregates"},
      {"p(N) :- N = sum X : { e(X) }.", "1:13", "no aggregates"},
      {"p(X) :- e(X), !q(X).", "1:15", "write 'not'"},
      {":- p(X), q(X).", "1:1", "a rule needs a head"},
      {"{ p(a) }.", "1:1", "nothing to choose"},
      {"1 { p(a) } 1.", "1:3", "nothing to choose"},
      {"p(1..3).", "1:4", "no ranges"},
      {"#table e t.", "1:10", "a table's name in double quotes"},
      {"#table e \"t\".\n#table e \"u\".", "2:1", "differs from the one at"},
      {"#universe X.", "1:11", "expected a constant"},
      {"#universe a. #universe b.", "1:14", "differs from the one at f.udl:1"},
      {"e(a). e(a, b).", "1:7", "e has 2 arguments here but 1 elsewhere"},
      {"p :- e(X, Y).\ne(a).", "2:1", "e has 1 argument here but 2 elsewhere"},
      {"p(a) :- q. ?- not p.", "1:19", "p has 0 arguments here"},
      {"p(X) :- e(X). q :- +p(a).", "1:20", "+p(a) updates an intensional predicate"},
      {"#universe a. p :- e(b).", "1:21", "the constant b is outside the universe {a}"},
      {"#universe a. e(a). e(\"B\").", "1:22", "the constant \"B\" is outside"},
  };
  for (const auto& [text, place, message] : cases) {
    EXPECT_THAT(error_in(text), testing::AllOf(testing::StartsWith("f.udl:" + place + ": error: "),
                                               testing::HasSubstr(message)));
  }
}

TEST(Errors, SeveralAreReportedInOneRun) {
  EXPECT_THAT(error_in("p(.\nq(a).\nr :- .\ns(a b).\n"),
              testing::AllOf(testing::HasSubstr("f.udl:1:3:"), testing::HasSubstr("f.udl:3:6:"),
                             testing::HasSubstr("f.udl:4:5:")));
}

TEST(Errors, AFloodAndALongLineAreCutShort) {
  const std::string message = error_in(test::repeated(10'000, [](int) { return "p(a b)."; }, " "));
  EXPECT_THAT(message, testing::EndsWith("these are the first 20"));
  EXPECT_LT(message.size(), 10'000U);
}

}  // namespace
}  // namespace udl
