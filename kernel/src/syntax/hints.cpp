#include "kernel/internal/hints.hpp"

#include <array>
#include <string>

namespace udl {
namespace {

struct Hint {
  /// Each has a space on both sides.
  std::string_view spellings;
  std::string_view advice;
};

constexpr auto hints = std::to_array<Hint>({
    {" .decl .type .symbol_type .number_type #defined ",
     "U-Datalog needs no declarations, so leave this out; a variable starts with a capital letter, "
     "as in 'path(X, Y) :- edge(X, Y).'"},
    {" .input ", "write '#input p \"p.facts\".' to read a file, or give its folder with --facts"},
    {" .output #show ", "write a goal, such as '?- p(X, Y).', to see what holds"},
    {" .printsize ", "write a goal, such as '?- p(X, Y).', and run it with --count"},
    {" .include #include ", "name all the files on the command line, as in 'udl run a.udl b.udl'"},
    {" #const #define ", "write the value where it is used, or keep it in a fact such as 'n(10).'"},
    {" .pragma .plan .limitsize .comp .init .override .functor #program #script #external ",
     "U-Datalog has nothing like this directive; write plain rules and facts, and leave it out"},
    {" #count #sum #min #max count sum min max mean ",
     "U-Datalog has no aggregates; --count counts a goal's answers, and 'p(X), p(Y), X != Y' says "
     "\"at least two\""},
    {" #minimize #maximize #minimise #maximise :~ { ",
     "a program has one model, so there is nothing to choose or optimise; write a rule for each "
     "case, with one atom as its head"},
    {" #true #false ", "write true or false, without #"},
    {" :- ",
     "a rule needs a head; for a constraint, write 'violated :- BODY.' and ask '?- not violated.'; "
     "leave out Prolog's directives, such as dynamic and table"},
    {" .. ", "U-Datalog has no ranges; write a fact for each value"},
    {" dif/2 ", "write X != Y for Prolog's dif(X, Y)"},
    {" fail/0 ", "write false for Prolog's fail"},
});

}  // namespace

std::string_view hint_for(std::string_view foreign) {
  const std::string spelling = std::string(" ").append(foreign).append(" ");
  for (const Hint& hint : hints) {
    if (hint.spellings.find(spelling) != std::string_view::npos) {
      return hint.advice;
    }
  }
  return {};
}

}  // namespace udl
