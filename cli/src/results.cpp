#include "cli/src/results.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/print_in_order.hpp"
#include "kernel/internal/row_order.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/src/syntax/print.hpp"
#include "solver/src/threads/sorting.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

using Literals = std::span<const std::string>;

/// Calls `visit(literals, updates)` for some of the answers, without making terms of the rows.
void for_each_answer(const Store& store, const Answers& answers, std::size_t begin, std::size_t end,
                     const auto& visit) {
  const Rows& rows = answers.rows;
  std::vector<std::string> literals;
  std::vector<std::size_t> value_starts;
  for (const Term variable : answers.variables) {
    literals.emplace_back(store.text(symbol_of(variable))).append(" = ");
    value_starts.push_back(literals.back().size());
  }
  for (std::size_t row = begin; row < std::min(end, rows.size()); ++row) {
    for (std::size_t column = 0; column < literals.size(); ++column) {
      // Sorted rows mostly start as the one before.
      if (row == begin || rows[row][column] != rows[row - 1][column]) {
        literals[column].erase(value_starts[column]);
        append_constant(literals[column], store.text(rows[row][column]));
      }
    }
    visit(literals, answers.updates_of(row));
  }
  for (std::size_t index = std::max(begin, rows.size()); index < end; ++index) {
    const Answer& answer = answers.constrained[index - rows.size()];
    literals.clear();
    for (const Term literal : store.conjuncts(answer.constraint)) {
      literals.push_back(to_string(store, literal));
    }
    visit(literals, answer.updates);
  }
}

auto sorted_tables(const Store& store, const Database& facts, std::size_t threads) {
  return in_text_order(store, facts,
                       [&](std::size_t rows) { return sorting_workers(rows, threads); });
}

void print_fact_lines(const Store& store, const Database& facts, std::string_view before,
                      std::string_view after, std::size_t threads) {
  for (const auto& table : sorted_tables(store, facts, threads)) {
    const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
      for (std::size_t row = begin; row < end; ++row) {
        text += before;
        append_fact(text, store, table.first, table.second[row]);
        text += after;
      }
    };
    print_in_order(table.second.size(), threads, list);
  }
}

std::size_t count_facts(const Database& facts) {
  std::size_t count = 0;
  for (const auto& [predicate, rows] : facts) {
    count += rows.size();
  }
  return count;
}

void append_answer_line(std::string& text, const Store& store, Literals literals,
                        std::span<const Term> updates) {
  std::string_view before = "  ";
  for (const std::string& literal : literals) {
    text.append(std::exchange(before, ", ")).append(literal);
  }
  if (literals.empty()) {
    text += "  true";
  }
  if (!updates.empty()) {
    text.append("  with ").append(to_string(store, updates));
  }
  text += '\n';
}

void print_answer_lines(const Store& store, Answers& answers, std::size_t threads) {
  answers.sort(store, threads);
  const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
    for_each_answer(store, answers, begin, end, [&](Literals literals, auto updates) {
      append_answer_line(text, store, literals, updates);
    });
  };
  print_in_order(answers.size(), threads, list);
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
    print_answer_lines(store, outcome.answers, format.threads);
    print_changes(store, outcome, format.threads);
  }
  print_line(fmt::format("{}: {}, {}, {}", format.dry_run ? "would commit" : "commit",
                         counted(outcome.answers.size(), "answer"),
                         counted(count_facts(outcome.insertions), "insertion"),
                         counted(count_facts(outcome.deletions), "deletion")));
}

void write_facts(Json& json, const Store& store, const Database& facts, ResultFormat format) {
  if (format.count) {
    json.number(count_facts(facts));
    return;
  }
  json.open_array();
  for (const auto& table : sorted_tables(store, facts, format.threads)) {
    const auto write = [&](Json& part, std::size_t begin, std::size_t end) {
      std::string fact;
      for (std::size_t row = begin; row < end; ++row) {
        fact.clear();
        append_fact(fact, store, table.first, table.second[row]);
        part.string(fact);
      }
    };
    json.values(table.second.size(), format.threads, write);
  }
  json.close_array();
}

/// Calls `write_one(json, literals, updates)` for each answer.
void write_answers(Json& json, const Store& store, Answers& answers, ResultFormat format,
                   const auto& write_one) {
  json.key("answers");
  if (format.count) {
    json.number(answers.size());
    return;
  }
  answers.sort(store, format.threads);
  const auto write = [&](Json& part, std::size_t begin, std::size_t end) {
    for_each_answer(store, answers, begin, end,
                    [&](Literals literals, auto updates) { write_one(part, literals, updates); });
  };
  json.open_array().values(answers.size(), format.threads, write).close_array();
}

void print_json_outcome(const Store& store, const Program& program, const Goal& goal,
                        Outcome& outcome, ResultFormat format) {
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
  write_answers(
      json, store, outcome.answers, format,
      [](Json& part, Literals literals, std::span<const Term>) { part.strings(literals); });
  write_facts(json.key("insert"), store, outcome.insertions, format);
  write_facts(json.key("delete"), store, outcome.deletions, format);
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
    write_answers(json, store, answers, format,
                  [&](Json& part, Literals literals, std::span<const Term> updates) {
                    part.open_object().key("constraint").strings(literals);
                    part.key("updates").terms(store, updates).close_object();
                  });
    json.close_object();
    return;
  }
  print_goal(store, goal, format);
  if (!format.count) {
    print_answer_lines(store, answers, format.threads);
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

void print_changes(const Store& store, const Outcome& outcome, std::size_t threads) {
  print_fact_lines(store, outcome.insertions, "  insert ", "\n", threads);
  print_fact_lines(store, outcome.deletions, "  delete ", "\n", threads);
}

void print_facts(const Store& store, const Database& facts, ResultFormat format) {
  if (format.json) {
    Json json;
    write_facts(json.open_object().key("facts"), store, facts, format);
    json.close_object();
  } else if (format.count) {
    for (const auto& [predicate, rows] : sorted_tables(store, facts, format.threads)) {
      print_line(fmt::format("{}: {}", store.text(predicate), counted(rows.size(), "fact")));
    }
  } else {
    print_fact_lines(store, facts, "", ".\n", format.threads);
  }
}

}  // namespace udl::cli
