// clingo. A stratified program has exactly one stable model, which its grounder already finds.
#include <fmt/format.h>

#include <algorithm>

#include "kernel/internal/spelling.hpp"
#include "props/src/engines/targets/notation.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

std::string clingo_constant(std::string_view text) {
  reject_null(text, "clingo");
  // Its integers have 32 bits, and larger ones wrap around silently.
  return is_name(text) || is_numeral(text, 9) ? std::string(text)
                                              : backslash_quoted(text, '"', false);
}

/// Splits at the spaces outside strings.
Lines clingo_words(std::string_view line) {
  Lines words(1);
  bool in_string = false;
  bool escaped = false;
  for (const char character : line) {
    if (character == ' ' && !in_string) {
      words.emplace_back();
      continue;
    }
    words.back() += character;
    in_string = in_string != (character == '"' && !escaped);
    escaped = character == '\\' && !escaped;
  }
  std::erase(words, "");
  return words;
}

Translation to_clingo(const Request& request) {
  const auto plain = plain_program(request.store, request.program, {}, request.limits);
  const Notation notation(request.store, plain,
                          {.constant = clingo_constant,
                           .names = {.reserved = " not "},
                           .negation = "not ",
                           .bit_or = "?",
                           .bit_and = "&"});
  Translation translation{.text = notation.heading("clingo FILE") + "\n"};
  std::string shown = "\n#show.\n";
  for (const PlainPredicate& predicate : plain.predicates) {
    const auto signature =
        fmt::format("{}/{}.\n", notation.name(predicate.name), notation.width(predicate));
    const auto rules = notation.facts(predicate) + notation.clauses(predicate);
    translation.text += rules.empty() ? "#defined " + signature : rules;
    shown += predicate.shown ? "#show " + signature : "";
  }
  translation.text += shown;
  if (request.expected != nullptr) {
    for (const Term atom : shown_atoms(request.store, plain, *request.expected)) {
      auto& line = translation.expected.emplace_back();
      for (const auto& word : clingo_words(notation.ground_atom(atom))) {
        line += word;
      }
    }
  }
  return translation;
}

// 10 and 20 are "satisfiable" and "exhausted", 30 is both, and 65 is an error in the input.
Verdict clingo_claim(const props::Finished& run) {
  if (run.code <= 30 && run.code % 10 == 0) {
    return Verdict::Agrees;
  }
  return run.code == 33 ? Verdict::Crash : Verdict::Refusal;
}

Lines clingo_results(const props::Finished& run, const std::filesystem::path& /*folder*/) {
  const Lines lines = lines_of(run.output);
  const auto heading = std::ranges::find_if(
      lines, [](const std::string& line) { return line.starts_with("Answer: 1"); });
  if (lines.end() - heading < 2) {
    return {"(no stable model)"};
  }
  return clingo_words(heading[1]);
}

}  // namespace

const Target clingo_target{
    .name = "clingo",
    .program = "clingo",
    .installation = "on Debian or Ubuntu: apt-get install gringo",
    .extension = ".lp",
    .translate = to_clingo,
    .arguments = [](const std::string& file) { return std::vector{file}; },
    .claim = clingo_claim,
    .results = clingo_results,
};

}  // namespace udl::engines
