// Reads a certificate of answers: its header, its strata, and the lines of each goal.
#include <fmt/format.h>

#include <map>
#include <memory>
#include <stdexcept>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "kernel/src/checker/answers/goal_checker.hpp"
#include "kernel/src/checker/lines.hpp"
#include "udl/kernel/answer_certificate.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::checker {
namespace {

class AnswersReader {
 public:
  AnswersReader(Store& store, const Program& program, Source certificate, const Limits& limits)
      : store_(store),
        program_(program),
        limits_(limits),
        place_{std::make_shared<const Source>(std::move(certificate))},
        lines_(place_.source) {}

  std::vector<AnswersClaim> read() {
    next_line();
    expect_words({"udl-certificate", "answers", "1"});
    expect_words({"universe", program_.universe.is_finite() ? "finite" : "open"});
    check_strata(read_strata());
    std::vector<AnswersClaim> claims;
    do {
      claims.push_back(read_goal());
    } while (lines_.peek() != "end");
    lines_.expect("end");
    if (lines_.next_line()) {
      place_ = lines_.location();
      reject("nothing after `end`", fmt::format("`{}`", lines_.peek()));
    }
    return claims;
  }

  /// The line in hand, which a rejection is about.
  [[nodiscard]] const Location& place() const { return place_; }

 private:
  void next_line() {
    if (!lines_.next_line()) {
      reject("more lines, up to `end`", "the end of the file");
    }
    place_.offset = lines_.location().offset;
  }

  void expect_words(std::initializer_list<std::string_view> words) {
    for (const std::string_view word : words) {
      lines_.expect(word);
    }
    next_line();
  }

  /// The level of each predicate, from 1. What is in no stratum is below them all.
  std::map<Symbol, std::size_t> read_strata() {
    std::map<Symbol, std::size_t> levels;
    for (std::size_t level = 1; lines_.peek() == "stratum"; ++level, next_line()) {
      lines_.expect("stratum");
      while (!lines_.line_is_done()) {
        levels[store_.intern(lines_.word())] = level;
      }
    }
    return levels;
  }

  void check_strata(std::map<Symbol, std::size_t> levels) const {
    for (const Rule& rule : program_.rules) {
      const std::size_t own = levels[store_.predicate(rule.head)];
      const auto check = [&](Term atom, bool is_tested) {
        const std::size_t level = levels[store_.predicate(atom)];
        if (level > own || (is_tested && level == own)) {
          reject(fmt::format("strata with {} {} the head of {}", to_string(store_, atom),
                             is_tested ? "below" : "not above", name_of(rule)),
                 fmt::format("it in stratum {}, and the head in stratum {}", level, own));
        }
      };
      for (const Term atom : rule.body.atoms) {
        check(atom, false);
      }
      for (const Term atom : subterms(store_, rule.body.test, Kind::Atom)) {
        check(atom, true);
      }
    }
  }

  AnswersClaim read_goal() {
    lines_.expect("goal");
    AnswersClaim claim{parse_goal(store_, lines_.rest())};
    check_well_formed(store_, program_, {&claim.goal, 1});
    GoalChecker checker(store_, program_, claim.goal, limits_, place_);
    for (next_line(); lines_.peek() != "goal" && lines_.peek() != "end"; next_line()) {
      limits_.check_time("the lines of the certificate");
      const std::string_view word = lines_.word();
      if (word == "answer") {
        checker.add_answer(claim.answers.emplace_back(rest_of_line()));
      } else if (word == "call") {
        checker.add_call(rest_of_line());
      } else if (word == "derived") {
        checker.add_derived(rest_of_line());
      } else {
        reject("`answer`, `call`, `derived`, `goal` or `end`", fmt::format("`{}`", word));
      }
    }
    checker.check();
    place_ = lines_.location();
    return claim;
  }

  Body rest_of_line() { return parse_goal(store_, lines_.rest()).body; }

  Store& store_;
  const Program& program_;
  const Limits& limits_;
  Location place_;
  Lines lines_;
};

bool reads_as_goal(std::string_view text) {
  try {
    Store scratch;
    parse_goal(scratch, text);
    return true;
  } catch (const Error&) {
    return false;
  }
}

}  // namespace
}  // namespace udl::checker

namespace udl {

bool is_answers_certificate(const Source& certificate) {
  return certificate.text.starts_with("udl-certificate answers");
}

std::vector<std::string> goals_of_certificate(const Source& certificate) {
  std::vector<std::string> goals;
  for (checker::Lines lines(std::make_shared<const Source>(certificate)); lines.next_line();) {
    const bool is_goal = lines.word() == "goal";
    if (const std::string_view text = lines.rest(); is_goal && checker::reads_as_goal(text)) {
      goals.emplace_back(text);
    }
  }
  return goals;
}

AnswersVerdict verify_answers(Store& store, const Program& program, Source certificate,
                              const Limits& limits) {
  checker::AnswersReader reader(store, program, std::move(certificate), limits);
  try {
    return {reader.read()};
  } catch (const std::invalid_argument& fault) {
    return {.reason = {.location = reader.place(), .message = fault.what()}};
  } catch (const InputError& fault) {
    return {.reason = {.location = reader.place(), .message = fault.diagnostics().front().message}};
  }
}

}  // namespace udl
