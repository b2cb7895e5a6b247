// Each command is a call of the library on the workspace, printed as its `udl` command prints it.
#include "cli/src/repl/interpreter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cli/src/console.hpp"
#include "cli/src/evaluation_options.hpp"
#include "cli/src/repl/line_editor.hpp"
#include "cli/src/results.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/compile.hpp"
#include "udl/solver/explain.hpp"
#include "udl/solver/files.hpp"

namespace udl::cli {
namespace {

constexpr std::string_view entry_name = "<input>";
constexpr std::string_view blanks = " \t\r\n";

std::string_view trimmed(std::string_view text, std::string_view ending = blanks) {
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(ending) + 1);
}

/// `late(Who).` says that everyone is late, which at a prompt is seldom what is meant.
void hint_at_goals(const Store& store, const Program& entry) {
  for (const Rule& rule : entry.rules) {
    const std::vector<Term> variables = store.free_variables(rule.head);
    if (rule.body == Body{} && !variables.empty()) {
      report(to_string(Diagnostic{
          Severity::Warning, rule.origin.start,
          fmt::format("this states a fact for every value of {}; to ask, type '?- {}.', after "
                      ":undo has taken it back",
                      to_string(store, variables), to_string(store, rule.head))}));
    }
  }
}

}  // namespace

bool is_command(std::string_view line) {
  line = trimmed(line);
  return line.size() > 1 && line[0] == ':' && is_word_byte(line[1]);
}

Interpreter::Interpreter(Store& store, Workspace& workspace, std::function<Options()> options,
                         std::string encoding)
    : store_(store),
      workspace_(workspace),
      options_(std::move(options)),
      encoding_(std::move(encoding)) {
  for (const Diagnostic& warning : workspace_.warnings({})) {
    warned_.insert(to_string(warning));
  }
}

std::span<const Interpreter::Verb> Interpreter::verbs() {
  static constexpr auto table = std::to_array<Verb>({
      {":load", "FILE", "add the rules and facts of a file", &Interpreter::load},
      {":list", "[PREDICATE]", "show rules and facts", &Interpreter::list},
      {":answers", "GOAL", "show each answer with its updates, and change nothing",
       &Interpreter::list_answers},
      {":explain", "GOAL", "show why it holds, fails or aborts, and change nothing",
       &Interpreter::explain_goal},
      {":neg", "FORMULA", "negate a constraint", &Interpreter::negate},
      {":compile", "[GOAL]", "show the rules without recursion, or those that a goal needs",
       &Interpreter::compile_rules},
      {":undo", "", "take back the last entry that changed anything", &Interpreter::undo},
      {":forget", "PREDICATE", "remove its rules, and its facts unless a database keeps them",
       &Interpreter::forget},
      {":help", "", "show this", &Interpreter::help},
      {":quit", "", "leave, as Ctrl-D does", &Interpreter::quit},
  });
  return table;
}

void Interpreter::enter(const std::string& text) {
  if (is_command(text)) {
    enter_command(trimmed(text, " \t\r\n."));
  } else {
    enter_clauses(text);
  }
}

std::optional<std::vector<std::string>> Interpreter::completions(std::string_view typed) {
  std::vector<std::string> words;
  if (typed.starts_with(":load ")) {
    return std::nullopt;
  }
  if (typed.starts_with(':') && typed.find(' ') == std::string_view::npos) {
    for (const Verb& verb : verbs()) {
      words.emplace_back(verb.name);
    }
    return words;
  }
  try {
    const auto names = workspace_.predicates();
    words.assign(names.begin(), names.end());
  } catch (const Error&) {
    words.clear();  // The next entry will report what is wrong with the database.
  }
  return words;
}

void Interpreter::enter_command(std::string_view line) {
  const std::string_view name = line.substr(0, line.find_first_of(blanks));
  const std::string argument(trimmed(line.substr(name.size())));
  const auto starts_so = [&](const Verb& verb) { return verb.name.starts_with(name); };
  if (std::ranges::count_if(verbs(), starts_so) != 1) {
    throw InputError(fmt::format("there is no command {}; :help lists them", name));
  }
  const Verb& verb = *std::ranges::find_if(verbs(), starts_so);
  if (argument.empty() != verb.argument.empty() && !verb.argument.starts_with('[')) {
    throw InputError(
        fmt::format("{} takes {}", verb.name,
                    verb.argument.empty() ? "no argument" : fmt::format("a {}", verb.argument)));
  }
  (this->*verb.action)(argument);
}

void Interpreter::enter_clauses(const std::string& text) {
  const Program entry = parse_program(store_, text, entry_name);
  const Options options = options_();
  if (entry.universe.is_finite() || !entry.rules.empty() || !entry.facts.empty() ||
      !entry.inputs.empty() || !entry.tables.empty()) {
    hint_at_goals(store_, entry);
    report(workspace_.load(entry,
                           {.is_file = false, .encoding = encoding_, .limits = options.limits}));
  }
  for (const Goal& goal : entry.goals) {
    warn(goal, options.limits);
    Outcome outcome = workspace_.run(goal, options);
    print_outcome(store_, workspace_.program(), goal, outcome, {.echo = false});
  }
}

void Interpreter::warn(const Goal& goal, const Limits& limits) {
  for (const Diagnostic& warning : workspace_.warnings(goal, limits)) {
    if (warning.location.source == goal.origin.start.source ||
        warned_.insert(to_string(warning)).second) {
      report(to_string(warning));
    }
  }
  if (workspace_.program().universe.is_finite()) {
    warn_unless_admissible(goal, workspace_.admissibility(goal, limits));
  }
}

Symbol Interpreter::known_predicate(const std::string& name) {
  if (!workspace_.predicates().contains(name)) {
    throw InputError(fmt::format("there is no predicate {}", name));
  }
  return store_.intern(name);
}

void Interpreter::load(const std::string& path) {
  const bool quoted = path.size() > 1 && path.front() == '"' && path.back() == '"';
  std::vector<Diagnostic> warnings;
  const Program file =
      parse_program(store_, std::vector{read_source(quoted ? path.substr(1, path.size() - 2) : path,
                                                    &warnings, encoding_)});
  report(warnings);
  report(workspace_.load(file, {.encoding = encoding_, .limits = options_().limits}));
  print_line(fmt::format("loaded {}{}", file.sources.front()->name,
                         file.goals.empty() ? ""
                                            : fmt::format(", without running its {}",
                                                          counted(file.goals.size(), "goal"))));
}

void Interpreter::list(const std::string& predicate) {
  Program shown{.universe = workspace_.program().universe, .rules = workspace_.program().rules};
  std::optional<Symbol> only;
  if (!predicate.empty()) {
    const Symbol wanted = known_predicate(predicate);
    std::erase_if(shown.rules, [&](const Rule& it) { return store_.predicate(it.head) != wanted; });
    shown.universe = {};
    only = wanted;
  }
  const Database facts = workspace_.facts(only, options_().limits);
  print(to_string(store_, shown));
  print_facts(store_, facts, {});
}

void Interpreter::list_answers(const std::string& text) {
  const Goal goal = parse_goal(store_, text, entry_name);
  const Options options = options_();
  warn(goal, options.limits);
  Answers found = workspace_.answers(goal, options);
  print_answers(store_, goal, found, {.echo = false});
}

void Interpreter::explain_goal(const std::string& text) {
  const Goal goal = parse_goal(store_, text, entry_name);
  const Options options = options_();
  warn(goal, options.limits);
  const Program program = workspace_.snapshot({&goal, 1}, options.limits);
  print(udl::explain(store_, program, goal, options).text());
}

void Interpreter::negate(const std::string& text) {
  const Term formula = parse_formula(store_, text, entry_name);
  print_line(
      to_string(store_, neg(store_, formula, workspace_.program().universe, options_().limits)));
}

void Interpreter::compile_rules(const std::string& text) {
  const CompileOptions options{.limits = options_().limits};
  const Program& program = workspace_.program();
  print(to_string(store_, text.empty() ? compile(store_, program, options)
                                       : compile(store_, program,
                                                 parse_goal(store_, text, entry_name), options)));
}

void Interpreter::undo(const std::string& /*nothing*/) {
  const auto made = workspace_.undo(options_().limits);
  if (!made) {
    print_line("there is nothing to take back");
    return;
  }
  for (const Rule& rule : made->removed_rules) {
    print_line("  remove " + to_string(store_, rule));
  }
  for (const Rule& rule : made->restored_rules) {
    print_line("  restore " + to_string(store_, rule));
  }
  print_changes(store_, made->facts);
  print_line("undone");
}

void Interpreter::forget(const std::string& predicate) {
  workspace_.forget(known_predicate(predicate));
}

void Interpreter::help(const std::string& /*nothing*/) {
  print_line("Type facts, rules and goals (?- BODY.), each with a full stop. Or a command:");
  for (const Verb& verb : verbs()) {
    print_line(
        fmt::format("  {:<18} {}", fmt::format("{} {}", verb.name, verb.argument), verb.help));
  }
  print_line("Tab completes a name. Ctrl-C drops what is being typed or computed.");
}

void Interpreter::quit(const std::string& /*nothing*/) { quit_ = true; }

}  // namespace udl::cli
