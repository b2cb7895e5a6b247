#include "cli/src/results.hpp"

#include <fmt/format.h>

#include <map>
#include <string>
#include <utility>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/listing.hpp"

namespace udl::cli {
namespace {

using Literals = std::span<const std::string>;

void print_fact_lines(const Store& store, const Database& facts, std::string_view before,
                      std::string_view after, std::size_t threads) {
  const auto line = [&](std::string& text, std::string_view fact) {
    text.append(before).append(fact).append(after);
  };
  list_facts(store, facts, line, "", standard_output(threads));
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
  const auto line = [&](std::string& text, Literals literals, std::span<const Term> updates) {
    append_answer_line(text, store, literals, updates);
  };
  list_answers(store, answers, line, "", standard_output(threads));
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
  list_facts(store, facts, append_quoted, ", ", standard_output(format.threads));
  json.close_array();
}

void write_answers(Json& json, const Store& store, Answers& answers, ResultFormat format,
                   const AnswerFormat& item) {
  json.key("answers");
  if (format.count) {
    json.number(answers.size());
    return;
  }
  json.open_array();
  list_answers(store, answers, item, ", ", standard_output(format.threads));
  json.close_array();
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
  write_answers(json, store, outcome.answers, format,
                [](std::string& text, Literals literals, auto) { Json(text).strings(literals); });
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
                  [&](std::string& text, Literals literals, std::span<const Term> updates) {
                    Json item(text);
                    item.open_object().key("constraint").strings(literals);
                    item.key("updates").terms(store, updates).close_object();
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
  try {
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
  } catch (const LimitReached& reached) {
    if (outcome.abort || format.dry_run) {
      throw;
    }
    throw LimitReached(reached.limit(),
                       reached.diagnostics().front().message +
                           "; the output is cut short, but the transaction was complete");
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
    std::map<std::string_view, std::size_t> counts;
    for (const auto& [predicate, rows] : facts) {
      counts[store.text(predicate)] = rows.size();
    }
    for (const auto& [name, count] : counts) {
      print_line(fmt::format("{}: {}", name, counted(count, "fact")));
    }
  } else {
    print_fact_lines(store, facts, "", ".\n", format.threads);
  }
}

}  // namespace udl::cli
