// The listed answers are sound because each follows from earlier lines, and complete because every
// instance of a rule for a listed call yields a listed answer. Both hold stratum by stratum.
#include <fmt/format.h>

#include "kernel/src/checker/answers/search.hpp"
#include "kernel/src/checker/lines.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::grounding {
namespace {

void insist(bool condition, const char* fault) { condition ? void() : throw InputError(fault); }

std::string name_of(const Rule& rule) {
  const Location& at = rule.origin.start;
  return at.source ? fmt::format("the rule at {}:{}", at.source->name, at.line()) : "the body";
}

/// Checks the lines of one goal. `line` is the offset of the one in hand, which a fault is about.
class Section final : public Search {
 public:
  Section(Store& store, const Part& part, const Limits& limits, std::size_t& line)
      : Search(store, part, limits), line_(line) {}

  void add_line(std::string_view word, const Body& body) {
    Term atom = goal_;
    if (word == "answer") {
      Partial given{.tests = store_.conjuncts(body.test)};
      const auto is_equality = [&](Term test) { return store_.kind(test) == Kind::Equal; };
      insist(body.atoms.empty() && given.tests.size() == store_.children(goal_).size() &&
                 std::ranges::all_of(given.tests, is_equality) && settle(given) == Truth::True,
             "expected one value for each of the goal's variables");
      atom = substitute(store_, goal_, given.values);
    } else {
      insist((word == "derived" || (word == "call" && body.updates.empty())) &&
                 body.atoms.size() == 1 && body.test == truth,
             "expected `call` or `derived`, and one atom");
      atom = body.atoms.front();
      insist(part_.derives(store_, atom) && store_.predicate(atom) != store_.predicate(goal_),
             "the goal depends on no such intensional predicate");
    }
    check_within(store_, {&atom, 1}, part_.universe);
    word == "call" ? add_call(atom) : add_answer(atom, body.updates);
  }

  void check() {
    for (const auto& [line, call] : calls_) {
      line_ = line;
      for (const Rule* const rule : part_.rules.at(store_.predicate(call))) {
        const auto visit = [&](const Partial& found) {
          Body body = substitute(store_, {rule->body.atoms, rule->body.updates}, found.values);
          std::erase_if(body.atoms, [this](Term atom) { return !part_.derives(store_, atom); });
          yield(*rule, substitute(store_, rule->head, found.values), body.atoms, body.updates, 0);
          return Truth::False;
        };
        if (auto start = begin(*rule, call); start && solve(*start, visit) == Truth::Unknown) {
          throw InputError(fmt::format("{} needs {}, which no fact binds and no call covers",
                                       name_of(*rule), to_string(store_, stuck_at_)));
        }
      }
    }
    line_ = underived_.empty() ? line_ : *underived_.begin();
    insist(underived_.empty(), "no rule derives this from the facts and earlier lines");
  }

 private:
  void add_call(Term atom) {
    calls_.emplace_back(line_, atom);
    shapes_[store_.predicate(atom)].insert(shape_of(atom));
    covered_.insert(masked(store_, atom, shape_of(atom)));
  }

  void add_answer(Term atom, std::vector<Term> updates) {
    insist(is_ground(store_, atom) && clashes_in(store_, updates).empty(),
           "an answer is ground and consistent");
    insist(answers_[atom].emplace(std::move(updates), line_).second, "this is listed twice");
    answers_[atom].size() == 1 ? add_fact(store_, rows_, atom) : void();
    underived_.insert(line_);
  }

  /// Takes an answer of each of the `atoms`. `latest` is the last line used so far.
  void yield(const Rule& rule, Term head, std::span<const Term> atoms, std::vector<Term> updates,
             std::size_t latest) {
    limits_.check_time("the updates of a rule");

    if (!atoms.empty()) {
      for (const auto& [more, line] : answers_.at(atoms.front())) {
        std::vector<Term> both = updates;
        both.insert(both.end(), more.begin(), more.end());
        yield(rule, head, atoms.subspan(1), std::move(both), std::max(latest, line));
      }
    } else if (clashes_in(store_, updates).empty()) {
      part_.keep_carried(store_, head, updates);
      if (!answers_[head].contains(updates)) {
        throw InputError(fmt::format("{} yields an unlisted answer: ({}) with [{}]", name_of(rule),
                                     to_string(store_, store_.children(head)),
                                     to_string(store_, updates)));
      }
      if (const std::size_t line = answers_[head][updates];
          latest < line || &rule == &part_.added[0]) {
        underived_.erase(line);
      }
    }
  }

  bool offers(Term atom) override {
    return std::ranges::any_of(shapes_[store_.predicate(atom)], [&](const auto& shape) {
      return covered_.contains(masked(store_, atom, shape));
    });
  }

  const Rows* read(Term atom) override { return &rows_[store_.predicate(atom)]; }

  std::size_t& line_;
  const Term goal_ = part_.added.front().head;
  std::vector<std::pair<std::size_t, Term>> calls_{{line_, goal_}};
  std::map<Symbol, std::set<std::vector<bool>>> shapes_;
  std::set<Term> covered_;
  /// For each atom, its update sets, and the line of each.
  std::map<Term, std::map<std::vector<Term>, std::size_t>> answers_;
  Database rows_;
  std::set<std::size_t> underived_;
};

/// What is in no stratum is below them all.
void check_strata(const Store& store, const Program& program, std::map<Symbol, std::size_t> level) {
  for (const Rule& rule : program.rules) {
    const std::size_t own = level[store.predicate(rule.head)];
    const auto is_higher = [&](Term atom) { return level[store.predicate(atom)] > own; };
    const auto is_lower = [&](Term atom) { return level[store.predicate(atom)] < own; };
    if (std::ranges::any_of(rule.body.atoms, is_higher) ||
        !std::ranges::all_of(subterms(store, rule.body.test, Kind::Atom), is_lower)) {
      throw InputError("the strata do not fit " + name_of(rule));
    }
  }
}

std::vector<AnswersClaim> check_goals(Store& store, const Program& program, checker::Lines& lines,
                                      const Limits& limits, std::size_t& line) {
  const auto next_word = [&] {
    insist(lines.next_line(), "the certificate is cut off before `end`");
    line = lines.location().offset;
    return lines.word();
  };
  insist(next_word() == "udl-certificate" && lines.word() == "answers" && lines.rest() == "1",
         "this is not version 1 of a certificate for answers");
  const std::string_view universe = program.universe.is_finite() ? "finite" : "open";
  insist(next_word() == "universe" && lines.rest() == universe, "the program has another universe");
  std::map<Symbol, std::size_t> levels;
  std::string_view word;
  while ((word = next_word()) == "stratum") {
    while (!lines.line_is_done()) {
      levels[store.intern(lines.word())] = line;
    }
  }
  check_strata(store, program, std::move(levels));
  std::vector<AnswersClaim> claims;
  while (word == "goal") {
    AnswersClaim& claim = claims.emplace_back(AnswersClaim{parse_goal(store, lines.rest())});
    check_well_formed(store, program, {&claim.goal, 1});
    const Part part(store, program, claim.goal);
    Section section(store, part, limits, line);
    while ((word = next_word()) != "goal" && word != "end") {
      const Body body = parse_goal(store, lines.rest()).body;
      section.add_line(word, word == "answer" ? claim.answers.emplace_back(body) : body);
    }
    section.check();
    line = lines.location().offset;
  }
  insist(!claims.empty() && !lines.next_line(), "expected goals, then `end`, then nothing");
  return claims;
}

}  // namespace
}  // namespace udl::grounding

udl::AnswersVerdict udl::verify_answers(Store& store, const Program& program, Source certificate,
                                        const Limits& limits) {
  Location place{std::make_shared<const Source>(std::move(certificate))};
  checker::Lines lines(place.source);
  try {
    return {grounding::check_goals(store, program, lines, limits, place.offset)};
  } catch (const std::invalid_argument& fault) {
    return {.reason = {.location = place, .message = fault.what()}};
  } catch (const InputError& fault) {
    return {.reason = {.location = place, .message = fault.diagnostics().front().message}};
  }
}
