// `udl equiv`: two programs on all databases over a universe.
#include <fmt/format.h>

#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/evidence.hpp"
#include "cli/src/options.hpp"
#include "solver/internal/dependencies.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

class Equiv : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.required("A", first_file_, "A program");
    arguments.required("B", second_file_, "Another program");
    arguments.list("--goal BODY", goal_texts_,
                   "What to compare; may repeat (default: each predicate with rules in both)");
    universe_.declare(arguments);
    arguments.flag("--json", json_, "Print one JSON object");
    limits_.declare(arguments);
  }

  Exit execute() override {
    const Limits limits = limits_.limits();
    Program first = load(first_file_);
    Program second = load(second_file_);
    const std::vector<Goal> goals = first.goals = second.goals = goals_for(first, second);
    settle_universe(first, second);
    const props::Comparison comparison =
        props::compare_on_all_databases(store_, first, second, goals, limits);
    if (comparison.distinction) {
      show(*comparison.distinction);
      return Exit::No;
    }
    show_equivalent(goals, all_databases(store_, comparison, first.universe));
    return Exit::Done;
  }

 private:
  Program load(const std::string& file) {
    Program program = parse_program(store_, {read_file(file)});
    program.inputs.clear();
    universe_.apply_listed(store_, program, true);
    const Dependencies stratified(store_, program.rules);
    return program;
  }

  std::vector<Goal> goals_for(const Program& first, const Program& second) {
    std::vector<Goal> goals;
    for (const std::string& text : goal_texts_) {
      goals.push_back(parse_goal(store_, text, "--goal"));
    }
    if (goals.empty()) {
      goals = props::shared_goals(store_, first, second);
    }
    if (goals.empty()) {
      throw InputError("no predicate has rules in both programs: say what to compare with --goal");
    }
    return goals;
  }

  /// A universe that only one program states holds for both, and `--finite` looks at both.
  void settle_universe(Program& first, Program& second) const {
    if (!first.universe.is_finite() && !second.universe.is_finite()) {
      Program both{.rules = first.rules, .goals = first.goals};
      both.rules.insert(both.rules.end(), second.rules.begin(), second.rules.end());
      for (const Database* facts : {&first.facts, &second.facts}) {
        for (const auto& [predicate, rows] : *facts) {
          for (const Symbol& constant : rows.cells()) {
            both.facts.try_emplace(predicate, 1).first->second.add(std::span(&constant, 1));
          }
        }
      }
      universe_.apply_finite(store_, both);
      first.universe = both.universe;
    }
    const Universe stated = first.universe.is_finite() ? first.universe : second.universe;
    for (Program* program : {&first, &second}) {
      program->universe = program->universe.is_finite() ? program->universe : stated;
    }
  }

  void show_equivalent(const std::vector<Goal>& goals, const std::string& databases) const {
    std::vector<std::string> texts;
    for (const Goal& goal : goals) {
      texts.push_back(to_string(store_, goal));
    }
    if (json_) {
      Json()
          .open_object()
          .key("equivalent")
          .boolean(true)
          .key("goals")
          .strings(texts)
          .close_object();
      return;
    }
    print_line(fmt::format("equivalent on {}, for", databases));
    for (const std::string& text : texts) {
      print_line(fmt::format("  ?- {}.", text));
    }
  }

  void show(const props::Distinction& distinction) {
    const std::string goal = to_string(store_, distinction.goal);
    const auto results = results_of(store_, distinction, first_file_, second_file_);
    if (json_) {
      Json json;
      json.open_object().key("equivalent").boolean(false).key("goal").string(goal);
      json.key("database").terms(store_, distinction.database);
      write_results(json, results);
      json.close_object();
      return;
    }
    print_line(distinction.database.empty() ? "not equivalent: they differ on the empty database"
                                            : "not equivalent: they differ on this database");
    for (const Term fact : distinction.database) {
      print_line(fmt::format("  {}.", to_string(store_, fact)));
    }
    print_line(fmt::format("  ?- {}.", goal));
    print_results(results);
  }

  Store store_;
  std::string first_file_;
  std::string second_file_;
  std::vector<std::string> goal_texts_;
  UniverseOptions universe_;
  LimitOptions limits_;
  bool json_ = false;
};

const Registration<Equiv> equiv_command({"equiv", Topic::Theorems,
                                         "Compare two programs on all databases over a universe",
                                         "udl equiv old.udl new.udl --universe a,b,c"});

}  // namespace
}  // namespace udl::cli
