// SWI-Prolog with tabling. A lower stratum's tables are complete when a call returns, so `\+` is
// the negation that we need.
#include <fmt/format.h>

#include "props/src/engines/targets/notation.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

// Prolog has hundreds of built-in predicates, operators and hooks, and each release adds some.
constexpr std::string_view prolog_prefix = "u_";

std::string prolog_constant(std::string_view text) {
  if (is_numeral(text, std::string_view::npos)) {
    return std::string(text);
  }
  std::string atom;
  for (const char character : backslash_quoted(text, '\'', true)) {
    const auto code = static_cast<unsigned char>(character);
    atom += code < ' ' ? fmt::format("\\x{:x}\\", code) : std::string(1, character);
  }
  return atom;
}

std::string prolog_report(const Notation& notation, const PlainPredicate& predicate) {
  std::string variables;
  for (std::size_t column = 1; column <= notation.width(predicate); ++column) {
    variables += fmt::format(", X{}", column);
  }
  return fmt::format(",\n    forall({0}{1}{2}, show(['{1}'{3}]))", prolog_prefix,
                     notation.name(predicate.name),
                     variables.empty() ? "" : "(" + variables.substr(2) + ")", variables);
}

Translation to_prolog(const Request& request) {
  Store& store = request.store;
  const auto plain = plain_program(store, request.program, {}, request.limits);
  const Notation notation(store, plain,
                          {.constant = prolog_constant,
                           .predicate_prefix = prolog_prefix,
                           .negation = "\\+ ",
                           .equal = "==",
                           .unequal = "\\==",
                           .assignment = "is",
                           .bit_or = "\\/",
                           .bit_and = "/\\",
                           .equal_number = "=:=",
                           .unequal_number = "=\\="});
  std::string text = notation.heading("swipl FILE") + ":- encoding(utf8).\n";
  std::string main = "main :-\n    set_stream(user_output, encoding(utf8))";
  for (const PlainPredicate& predicate : plain.predicates) {
    text += fmt::format("\n:- {} {}{}/{}.\n", predicate.clauses.empty() ? "dynamic" : "table",
                        prolog_prefix, notation.name(predicate.name), notation.width(predicate));
    text += notation.facts(predicate) + notation.clauses(predicate);
    main += predicate.shown ? prolog_report(notation, predicate) : "";
  }
  text += "\nshow(Row) :- atomic_list_concat(Row, '\\t', Line), writeln(Line).\n" + main +
          ".\n:- initialization(main, main).\n";

  std::string expected;
  if (request.expected != nullptr) {
    for (const Term atom : shown_atoms(store, plain, *request.expected)) {
      expected += notation.name(store.predicate(atom));
      for (const Term argument : store.children(atom)) {
        expected += fmt::format("\t{}", store.text(symbol_of(argument)));
      }
      expected += '\n';
    }
  }
  return {.text = std::move(text), .expected = lines_of(expected)};
}

}  // namespace

const Target prolog_target{
    .name = "prolog",
    .program = "swipl",
    .installation = "on Debian or Ubuntu: apt-get install swi-prolog-nox",
    .extension = ".pl",
    .translate = to_prolog,
    .arguments =
        [](const std::string& file) {
          return std::vector<std::string>{"-f", "none", "--no-packs", "--on-error=status", file};
        },
    .claim = refusal_unless_zero,
    .results = printed_lines,
};

}  // namespace udl::engines
