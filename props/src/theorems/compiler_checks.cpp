// Theorems 2, 5 and 7: compiling changes no answer and no update. There are two compilers, the
// paper's and the fast one, and what one of them makes is never judged by its own code alone.
#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "kernel/internal/programs.hpp"
#include "kernel/internal/terms.hpp"
#include "props/src/generators/editing.hpp"
#include "props/src/theorems/checks.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"
#include "udl/solver/compile.hpp"
#include "udl/solver/transaction.hpp"

namespace udl::props::checks {
namespace {

/// The rules that the goal depends on, compiled by the paper's definitions, with the case's facts.
Program compiled_by_paper(const Check& check, Stage stage) {
  Program program = check.relevant_part();
  program.rules = stage == Stage::Positive
                      ? paper::u_pos(check.context(), program.rules)
                      : paper::compositional_semantics(check.context(), program.rules);
  return program;
}

/// Properties of both compilers have cases that are sized for the fast one. The paper's gets those
/// without recursion, and those with two constants and no updates.
bool suits_paper(const Check& check) {
  const Program part = check.relevant_part();
  return stratify(check.store, part).recursive.empty() ||
         (part.universe.constants().size() <= 2 &&
          std::ranges::all_of(part.rules,
                              [](const Rule& rule) { return rule.body.updates.empty(); }));
}

Program compiled_fast(const Check& check, Stage stage) {
  Program program = compile(check.store, check.program, check.goal, {stage, check.limits});
  program.facts = check.program.facts;
  return program;
}

std::vector<Answer> answers_by(Evaluator via, const Check& check, const Program& program) {
  return answers(check.store, program, check.goal, {via, check.limits}).list(check.store);
}

/// By Definitions 3 to 9, and so with Comp.
std::vector<Answer> marking_phase(const Check& check, const Program& program) {
  return paper::answers(check.context(), program, check.goal);
}

void require_unfolded(Check& check, const Rule& rule, std::span<const Term> atoms) {
  const Store& store = check.store;
  for (const Term atom : atoms) {
    if (std::ranges::count(check.program.rules, store.predicate(atom),
                           [&](const Rule& source) { return store.predicate(source.head); }) > 0) {
      check.require(false, "an intensional atom is left in " + to_string(store, rule));
    }
  }
}

void require_recursion_free(Check& check, const Program& program) {
  for (const Rule& rule : program.rules) {
    require_unfolded(check, rule, subterms(check.store, parts_of(rule.body), Kind::Atom));
  }
}

void require_still_admissible(Check& check, const Program& program, const Goal& goal) {
  if (admissibility(check.store, check.program, goal).admissible &&
      !admissibility(check.store, program, goal).admissible) {
    check.require(false, fmt::format("'{}' is admissible, but not once the program is compiled",
                                     to_string(check.store, goal)));
  }
}

/// A formula that holds when the goal's variables, and the update set that the predicates
/// `inserted_p` and `deleted_p` describe, make up one of the answers. `kinds` has a general update
/// for each of those.
Term is_one_of(Store& store, std::span<const Answer> answers, std::span<const Term> variables,
               std::span<const Term> kinds) {
  std::vector<Term> alternatives;
  for (const Answer& answer : answers) {
    std::vector<Term> parts{answer.constraint};
    for (const Term kind : kinds) {
      const std::span<const Term> row = store.children(kind);
      std::vector<Term> listed;
      for (const Term update : answer.updates) {
        if (store.kind(update) == store.kind(kind) &&
            store.predicate(update) == store.predicate(kind)) {
          std::vector<Term> same(row.size());
          std::transform(row.begin(), row.end(), store.children(update).begin(), same.begin(),
                         [&](Term left, Term right) { return store.equal(left, right); });
          listed.push_back(store.conjunction(same));
        }
      }
      const char* const sign = store.kind(kind) == Kind::Insert ? "inserted_" : "deleted_";
      const Term member = store.atom(
          store.intern(fmt::format("{}{}", sign, store.text(store.predicate(kind)))), row);
      const Term any = store.disjunction(listed);
      const Term disagree = store.disjunction({store.conjunction({member, store.negation(any)}),
                                               store.conjunction({store.negation(member), any})});
      parts.push_back(store.negation(exists_all(store, row, disagree)));
    }
    alternatives.push_back(
        applicability(store, variables, store.conjunction(parts), answer.updates));
  }
  return store.disjunction(alternatives);
}

/// `+p(V1, V2)` and the like, once for each sign and predicate.
std::vector<Term> kinds_of_update(Store& store, std::span<const Answer> left,
                                  std::span<const Answer> right) {
  std::vector<Term> kinds;
  for (const std::span<const Answer> answers : {left, right}) {
    for (const Answer& answer : answers) {
      for (const Term update : answer.updates) {
        std::vector<Term> row;
        while (row.size() < store.children(update).size()) {
          row.push_back(store.variable(fmt::format("_Column{}", row.size())));
        }
        kinds.push_back(store.with_children(update, row));
      }
    }
  }
  sort_unique(store, kinds);
  return kinds;
}

std::vector<std::string> answer_texts(const Store& store, std::span<const Answer> answers) {
  std::vector<std::string> texts;
  for (const Answer& answer : answers) {
    texts.push_back(to_string(store, Body{{}, answer.updates, answer.constraint}));
  }
  return texts;
}

/// By Definitions 1, 2, 11 and 12, and then the fast fixpoint.
std::vector<Answer> compositional_answers(Check& check) {
  const Program program = compiled_by_paper(check, Stage::Complete);
  require_recursion_free(check, program);
  return answers_by(Evaluator::Fixpoint, check, program);
}

void require_marking(Check& check, std::span<const Answer> compositional) {
  const GroundAnswers marking = check.ground(marking_phase(check, check.program));
  check.require_same({"compositional semantics", check.ground(compositional)},
                     {"marking phase", marking});
  check.require_expected({"marking phase", marking});
}

void require_stable_unfolding(Check& check, const Program& program, std::string_view source) {
  Store& store = check.store;
  std::map<Symbol, std::size_t> stratum_of;
  const std::vector<std::vector<Symbol>> strata = stratify(store, check.program).strata;
  for (std::size_t index = 0; index < strata.size(); ++index) {
    for (const Symbol predicate : strata[index]) {
      stratum_of[predicate] = index + 1;
    }
  }
  for (const Rule& rule : program.rules) {
    require_unfolded(check, rule, rule.body.atoms);
    for (const Term atom : subterms(store, rule.body.test, Kind::Atom)) {
      check.require(stratum_of[store.predicate(atom)] < stratum_of[store.predicate(rule.head)],
                    "the unfolding does not admit the program's stratification");
    }
  }
  require_still_admissible(check, program, check.goal);
  check.require_expected({source, reference(store, program, check.goal, check.limits).answers});
}

/// A call that is admissible stays so, and Definition 10 says the same of it as the analysis.
void require_safe_call(Check& check, const Program& program, Term call) {
  const Store& store = check.store;
  const Goal goal = goal_of(store, {.atoms = {call}});
  require_still_admissible(check, program, goal);
  const bool is_safe = std::ranges::all_of(program.rules, [&](const Rule& rule) {
    return store.predicate(rule.head) != store.predicate(call) ||
           paper::is_safe_through_invocation(store, rule, call);
  });
  check.require(is_safe == admissibility(store, program, goal).admissible,
                "Definition 10 and the analysis disagree on " + to_string(store, call));
}

}  // namespace

/// The program that `udl compile` prints, under the paper's T^e; and then the paper's own.
void compiled_program_agrees(Check& check) {
  const Program program = compiled_fast(check, Stage::Complete);
  require_recursion_free(check, program);
  check.require_expected({"compiled program", check.ground(marking_phase(check, program))});
  if (suits_paper(check) || check.reading != paper::Reading::Corrected) {
    compositional_equals_marking(check);
  }
}

void stable_unfolding_agrees(Check& check) {
  require_stable_unfolding(check, compiled_fast(check, Stage::Positive), "T-stable unfolding");
  if (suits_paper(check)) {
    require_stable_unfolding(check, compiled_by_paper(check, Stage::Positive), "the paper's U^pos");
  }
}

void compositional_equals_marking(Check& check) {
  require_marking(check, compositional_answers(check));
}

void compositional_evaluator_equals_marking(Check& check) {
  require_marking(check, answers_by(Evaluator::Compositional, check, check.program));
}

void compositional_equals_marking_by_z3(Check& check) {
  Store& store = check.store;
  const std::vector<Answer> left = compositional_answers(check);
  const std::vector<Answer> right = marking_phase(check, check.program);
  const std::vector<Term> kinds = kinds_of_update(store, left, right);
  const Term in_left = is_one_of(store, left, check.goal.variables, kinds);
  const Term in_right = is_one_of(store, right, check.goal.variables, kinds);
  if (const auto model =
          check.oracle.difference(store, in_left, in_right, check.program.universe)) {
    check.fault = Fault{"Z3 finds an answer that only one side has: " + to_string(store, *model),
                        {{"compositional semantics", answer_texts(store, left)},
                         {"marking phase", answer_texts(store, right)}}};
  }
}

void compiling_keeps_admissibility(Check& check) {
  constexpr std::size_t most_places = 6;
  Store& store = check.store;
  const Term constant = as_constant(check.expected.over.front());
  std::vector<Program> programs{compiled_fast(check, Stage::Complete)};
  if (suits_paper(check)) {
    programs.push_back(compiled_by_paper(check, Stage::Complete));
  }
  for (const Program& program : programs) {
    require_still_admissible(check, program, check.goal);
    // And each compiled predicate, called with each choice of bound arguments.
    for (const Goal& general : general_goals(store, program.rules)) {
      const std::size_t places = std::min(general.variables.size(), most_places);
      for (unsigned bound = 0; bound < 1U << places; ++bound) {
        std::vector<Term> arguments = general.variables;
        for (std::size_t place = 0; place < places; ++place) {
          arguments[place] = (bound >> place & 1U) != 0 ? constant : arguments[place];
        }
        require_safe_call(check, program, store.with_children(general.body.atoms[0], arguments));
      }
    }
  }
}

}  // namespace udl::props::checks
