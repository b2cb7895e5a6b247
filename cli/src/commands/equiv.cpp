// `udl equiv`: two programs on all databases over a universe.
#include <fmt/format.h>

#include <optional>

#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/evidence.hpp"
#include "cli/src/options.hpp"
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
    arguments.option("--encoding NAME", encoding_, "The code page of files that are not UTF-8");
    universe_.declare(arguments);
    arguments.flag("--json", json_, "Print one JSON object");
    limits_.declare(arguments);
  }

  Exit execute() override {
    props::CompareOptions options{.finite = universe_.wants_finite(), .limits = limits_.limits()};
    const Program first = load(first_file_);
    const Program second = load(second_file_);
    for (const std::string& text : goal_texts_) {
      options.goals.push_back(parse_goal(store_, text, "--goal"));
    }
    const props::Comparison comparison = props::compare(store_, first, second, options);
    report(comparison.warnings);
    if (comparison.distinction) {
      show(*comparison.distinction);
      return Exit::No;
    }
    show_equivalent(comparison);
    return Exit::Done;
  }

 private:
  Program load(const std::string& file) {
    Program program = parse_program(store_, {read_file(file, encoding_.value_or(""))});
    universe_.apply_listed(store_, program, true);
    return program;
  }

  void show_equivalent(const props::Comparison& comparison) const {
    std::vector<std::string> texts;
    for (const Goal& goal : comparison.goals) {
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
    print_line(fmt::format("equivalent on {}, for", all_databases(store_, comparison)));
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
  std::optional<std::string> encoding_;
  UniverseOptions universe_;
  LimitOptions limits_;
  bool json_ = false;
};

const Registration<Equiv> equiv_command({"equiv", Topic::Theorems,
                                         "Compare two programs on all databases over a universe",
                                         "udl equiv old.udl new.udl --universe a,b,c"});

}  // namespace
}  // namespace udl::cli
