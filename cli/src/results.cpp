#include "cli/src/results.hpp"

#include <fmt/core.h>

#include <string>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "kernel/src/row_order.hpp"
#include "kernel/src/syntax/print.hpp"
#include "kernel/src/syntax/spelling.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

using Literals = std::span<const std::string>;

/// Calls `visit(literals, updates)` for each answer, without making terms of the rows.
void for_each_answer(const Store& store, Answers& answers, const auto& visit) {
  answers.sort(store);
  std::vector<std::string> literals(answers.variables.size());
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    for (std::size_t column = 0; column < literals.size(); ++column) {
      // Sorted rows mostly start as the one before.
      if (row > 0 && answers.rows[row][column] == answers.rows[row - 1][column]) {
        continue;
      }
      literals[column].assign(store.text(symbol_of(answers.variables[column]))).append(" = ");
      append_constant(literals[column], store.text(answers.rows[row][column]));
    }
    visit(literals, answers.updates_of(row));
  }
  for (const Answer& answer : answers.constrained) {
    literals.clear();
    for (const Term literal : store.conjuncts(answer.constraint)) {
      literals.push_back(to_string(store, literal));
    }
    visit(literals, answer.updates);
  }
}

void for_each_fact(const Store& store, const Database& facts, const auto& visit) {
  std::string text;
  for (const auto& [predicate, rows] : in_text_order(store, facts)) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      text.clear();
      append_fact(text, store, predicate, rows[row]);
      visit(text);
    }
  }
}

std::size_t count_facts(const Database& facts) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : facts) {
    count += rows.size();
  }
  return count;
}

void print_answer_lines(const Store& store, Answers& answers) {
  std::string line;
  for_each_answer(store, answers, [&](Literals literals, std::span<const Term> updates) {
    line = literals.empty() ? "  true" : "  ";
    for (const std::string& literal : literals) {
      line.append(&literal == literals.data() ? "" : ", ").append(literal);
    }
    if (!updates.empty()) {
      line.append("  with ").append(to_string(store, updates));
    }
    print(line += '\n');
  });
}

void print_abort(const Store& store, const Program& program, const Abort& abort) {
  const std::string witness = to_string(store, abort.witness);
  if (abort.reason == AbortReason::Conflict) {
    print_line(fmt::format("abort: conflict: {} is both inserted and deleted", witness));
    return;
  }
  print(fmt::format("abort: non-ground: the update {} has no single value in ", witness));
  if (!abort.rule) {
    print_line("the goal");
    return;
  }
  const Rule& rule = program.rules[*abort.rule];
  const Location& place = rule.origin.start;
  print(place.source ? fmt::format("the rule at {}:{}", place.source->name, place.line())
                     : "the rule");
  print_line("\n  " + to_string(store, rule));
}

void print_goal(const Store& store, const Goal& goal, ResultFormat format) {
  if (format.echo) {
    print_line(fmt::format("?- {}.", to_string(store, goal)));
  }
}

void print_plain_outcome(const Store& store, Outcome& outcome, ResultFormat format) {
  if (!format.count) {
    print_answer_lines(store, outcome.answers);
    print_changes(store, outcome);
  }
  print_line(fmt::format("{}: {}, {}, {}", format.dry_run ? "would commit" : "commit",
                         counted(outcome.answers.size(), "answer"),
                         counted(count_facts(outcome.insertions), "insertion"),
                         counted(count_facts(outcome.deletions), "deletion")));
}

void write_facts(Json& json, const Store& store, const Database& facts, bool count) {
  if (count) {
    json.number(count_facts(facts));
    return;
  }
  json.open_array();
  for_each_fact(store, facts, [&](const std::string& fact) { json.string(fact); });
  json.close_array();
}

void write_answers(Json& json, const Store& store, Answers& answers, bool count,
                   const auto& write) {
  json.key("answers");
  if (count) {
    json.number(answers.size());
    return;
  }
  json.open_array();
  for_each_answer(store, answers, write);
  json.close_array();
}

void print_json_outcome(const Store& store, const Program& program, const Goal& goal,
                        Outcome& outcome, ResultFormat format) {
  const bool count = format.count;
  Json json;
  json.open_object().key("goal").string(to_string(store, goal));
  json.key("status").string(outcome.abort ? "abort" : "commit");
  if (format.dry_run) {
    json.key("dry_run").boolean(true);
  }
  if (const auto& abort = outcome.abort) {
    json.key("reason").string(abort->reason == AbortReason::Conflict ? "conflict" : "non-ground");
    json.key("witness").string(to_string(store, abort->witness));
    if (abort->rule) {
      json.key("rule").string(to_string(store, program.rules[*abort->rule]));
    }
  }
  write_answers(json, store, outcome.answers, count,
                [&](Literals literals, std::span<const Term>) { json.strings(literals); });
  write_facts(json.key("insert"), store, outcome.insertions, count);
  write_facts(json.key("delete"), store, outcome.deletions, count);
  json.close_object();
}

}  // namespace

void ResultFormat::declare(Arguments& arguments) {
  arguments.flag("--json", json, "One JSON object for each result, on a line");
  arguments.flag("--count", count, "Sizes in place of lists");
}

void print_answers(const Store& store, const Goal& goal, Answers& answers, ResultFormat format) {
  if (format.json) {
    Json json;
    json.open_object().key("goal").string(to_string(store, goal));
    write_answers(json, store, answers, format.count,
                  [&](Literals literals, std::span<const Term> updates) {
                    json.open_object().key("constraint").strings(literals);
                    json.key("updates").terms(store, updates).close_object();
                  });
    json.close_object();
    return;
  }
  print_goal(store, goal, format);
  if (!format.count) {
    print_answer_lines(store, answers);
  }
  print_line(counted(answers.size(), "answer"));
}

void print_outcome(const Store& store, const Program& program, const Goal& goal, Outcome& outcome,
                   ResultFormat format) {
  if (format.json) {
    print_json_outcome(store, program, goal, outcome, format);
    return;
  }
  print_goal(store, goal, format);
  if (outcome.abort) {
    print_abort(store, program, *outcome.abort);
  } else {
    print_plain_outcome(store, outcome, format);
  }
}

void print_changes(const Store& store, const Outcome& outcome) {
  for_each_fact(store, outcome.insertions,
                [](const std::string& fact) { print_line("  insert " + fact); });
  for_each_fact(store, outcome.deletions,
                [](const std::string& fact) { print_line("  delete " + fact); });
}

void print_facts(const Store& store, const Database& facts, ResultFormat format) {
  if (format.json) {
    Json json;
    write_facts(json.open_object().key("facts"), store, facts, format.count);
    json.close_object();
  } else if (format.count) {
    for (const auto& [predicate, rows] : in_text_order(store, facts)) {
      print_line(fmt::format("{}: {}", store.text(predicate), counted(rows.size(), "fact")));
    }
  } else {
    for_each_fact(store, facts, [](const std::string& fact) { print_line(fact + "."); });
  }
}

}  // namespace udl::cli
