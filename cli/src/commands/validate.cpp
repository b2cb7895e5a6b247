// `udl validate`: the paper's theorems on random cases, or Theorem 7 on all databases.
#include "udl/props/validate.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/src/command.hpp"
#include "cli/src/console.hpp"
#include "cli/src/evidence.hpp"
#include "cli/src/program_options.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/files.hpp"

namespace udl::cli {
namespace {

class Validate : public Command {
 public:
  void declare(Arguments& arguments) override {
    std::vector<std::string_view> names;
    for (const props::Theorem& theorem : props::theorems()) {
      names.push_back(theorem.name);
    }
    program_.declare(arguments);
    program_.allow_other_universe();
    arguments.list("--theorem NAME", theorems_,
                   fmt::format("One of {}; may repeat (default: all)", fmt::join(names, ", ")));
    arguments.option("--cases N", options_.cases, "Cases for each theorem");
    arguments.option("--seed S", options_.seed, "The same seed gives the same cases");
    arguments.option("--shard I/N", shard_, "Only the Ith of every N cases");
    arguments.option("--case I", only_case_, "Only the case with this number");
    arguments.flag("--own-facts", options_.own_facts,
                   "Keep the program's facts rather than draw databases");
    arguments.choice("--reading NAME", options_.reading, props::misprints(),
                     "Take one misprint of the paper literally");
    arguments.flag("--all-databases", all_databases_,
                   "Prove Theorem 7 for the program and its universe");
    arguments.option("--out DIR", folder_, "Where to save counterexamples (default: here)");
    arguments.flag("--json", json_, "Print one JSON object for each theorem");
    threads_.declare(arguments);
    arguments.seconds("--timeout SECONDS", timeout_, "Give up after this long");
    arguments.option("--max-size N", max_size_,
                     fmt::format("Most literals in a symbolic result (default {} for a case)",
                                 options_.limits.max_size));
    arguments.option("--max-rows N", max_rows_,
                     fmt::format("Most ground rows in an evaluation (default {} for a case)",
                                 options_.limits.max_rows));
  }

  Exit execute() override { return all_databases_ ? prove() : test(); }

 private:
  [[nodiscard]] Limits limits_from(const Limits& defaults) const {
    Limits limits = LimitOptions().limits();
    limits.max_size = max_size_.value_or(defaults.max_size);
    limits.max_rows = max_rows_.value_or(defaults.max_rows);
    if (timeout_) {
      limits.deadline =
          std::chrono::steady_clock::now() +
          std::chrono::ceil<std::chrono::milliseconds>(std::chrono::duration<double>(*timeout_));
    }
    return limits;
  }

  Exit test() {
    read_options();
    std::vector<Validated> validated;
    for (const props::Theorem& theorem : chosen_theorems()) {
      validated.emplace_back(
          theorem, own_program_ ? props::validate(theorem, store_, *own_program_, options_)
                                : props::validate(theorem, options_));
      show_row(validated);
    }
    if (!json_) {
      print_features(validated);
      std::for_each(validated.begin(), validated.end(),
                    [&](const Validated& row) { show_details(row); });
    }
    const auto some = [&](std::string_view verdict) {
      return std::any_of(validated.begin(), validated.end(),
                         [&](const Validated& row) { return verdict_of(row.second) == verdict; });
    };
    if (some("failed")) {
      return Exit::No;
    }
    if (!some("passed") && !some("undecided")) {
      throw InputError("no case was tested");
    }
    return some("undecided") ? Exit::LimitReached : Exit::Done;
  }

  void read_options() {
    if (only_case_ && shard_) {
      throw InputError("--case and --shard both choose cases: give one of them");
    }
    if (only_case_) {
      options_.cases = *only_case_ + 1;
      options_.shard = {options_.cases, options_.cases};
    } else if (shard_) {
      options_.shard = props::parse_shard(*shard_);
    }
    if (options_.cases == 0) {
      throw InputError("there is no case to test: the number of cases is 0");
    }
    if (program_.has_files()) {
      own_program_ = program_.load(store_);
    } else if (options_.own_facts || program_.is_given()) {
      throw InputError("a goal, facts or a universe need a program's file");
    }
    options_.threads = threads_.threads();
    options_.limits = limits_from(options_.limits);
  }

  [[nodiscard]] std::vector<props::Theorem> chosen_theorems() const {
    if (theorems_.empty()) {
      // A misprint is a question about Theorem 7, unless the user asks another.
      return options_.reading.empty() ? props::theorems() : std::vector{props::theorem_named("7")};
    }
    std::vector<props::Theorem> chosen;
    for (const std::string& name : theorems_) {
      chosen.push_back(props::theorem_named(name));
    }
    return chosen;
  }

  void show_row(const std::vector<Validated>& validated) const {
    const auto& [theorem, tally] = validated.back();
    if (json_) {
      Json json;
      write_tally(json.open_object(), validated.back());
      if (const auto& found = tally.counterexample) {
        json.key("counterexample").open_object().key("case").number(found->index);
        show(&json, found->shrunk, found->fault, file_for(theorem, found->index),
             replay(theorem, found->index));
        json.close_object();
      }
      json.close_object();
    } else {
      if (validated.size() == 1) {
        print_tally_heading();
      }
      print_tally(validated.back());
    }
    flush_output();
  }

  void show_details(const Validated& row) const {
    const auto& [theorem, tally] = row;
    if (const auto& found = tally.counterexample) {
      print_line(
          fmt::format("\nTheorem {} fails on case {}, shrunk to", theorem.name, found->index));
      show(nullptr, found->shrunk, found->fault, file_for(theorem, found->index),
           replay(theorem, found->index));
    } else if (!tally.untested_passes.empty()) {
      print_line(fmt::format("\nTheorem {} fails, since these passes took effect on no case: {}",
                             theorem.name, fmt::join(tally.untested_passes, ", ")));
    } else if (tally.first_limit && tally.passed == 0) {
      print_line(fmt::format("\nTheorem {} first reaches a limit on case {}:", theorem.name,
                             tally.first_limit->index));
      print_indented(tally.first_limit->message);
    }
  }

  /// Saves the counterexample, and prints it or writes it to `json`.
  void show(Json* json, const props::Case& failing, const props::Fault& fault,
            const std::string& file, const std::string& command) const {
    const std::string text = to_string(*failing.store, failing.program);
    if (json == nullptr) {
      print_indented(text);
      print_line(fault.complaint);
      print_results(fault.results);
      print_line("replay: " + command);
      flush_output();
    }
    props::write_files("", {{file, text}});
    if (json == nullptr) {
      print_line("saved:  " + file);
      return;
    }
    json->key("program").string(text).key("complaint").string(fault.complaint);
    write_results(*json, fault.results);
    json->key("replay").string(command).key("file").string(file);
  }

  [[nodiscard]] std::string file_named(const std::string& what) const {
    const std::string name = fmt::format("theorem-{}{}{}.udl", what,
                                         options_.reading.empty() ? "" : "-", options_.reading);
    return (std::filesystem::path(folder_.value_or("")) / name).string();
  }

  [[nodiscard]] std::string file_for(const props::Theorem& theorem, std::uint64_t index) const {
    return file_named(fmt::format("{}-seed-{}-case-{}", theorem.name, options_.seed, index));
  }

  [[nodiscard]] std::string replay(const props::Theorem& theorem, std::uint64_t index) const {
    const std::string own =
        own_program_ ? props::shell_word(file_for(theorem, index)) + " --own-facts " : "";
    return command_with(
        fmt::format("{}--theorem {} --seed {} --case {}", own, theorem.name, options_.seed, index));
  }

  [[nodiscard]] std::string command_with(const std::string& flags) const {
    return "udl validate " + flags +
           (options_.reading.empty() ? "" : " --reading " + options_.reading) +
           (max_size_ ? fmt::format(" --max-size {}", *max_size_) : "") +
           (max_rows_ ? fmt::format(" --max-rows {}", *max_rows_) : "");
  }

  Exit prove() {
    if (!program_.has_files() || std::any_of(theorems_.begin(), theorems_.end(),
                                             [](const std::string& name) { return name != "7"; })) {
      throw InputError(
          "--all-databases proves Theorem 7 for a program: name its file, and no other theorem");
    }
    props::Case subject{std::make_shared<Store>()};
    Store& store = *subject.store;
    Program& program = subject.program = program_.load(store);
    const props::Comparison comparison =
        props::prove_theorem_7(store, program, options_.reading, limits_from({}));
    const auto& found = comparison.distinction;
    Json json;
    if (json_) {
      json.open_object().key("theorem").string("7").key("verdict").string(found ? "failed"
                                                                                : "proved");
      json.key("possible_facts").number(comparison.possible_facts);
    } else {
      print_line(found ? "Theorem 7 fails on"
                       : "Theorem 7 is proved for " + all_databases(store, comparison));
    }
    if (found) {
      const std::string file = file_named("7-all-databases");
      program = {program.universe, program.rules, {}, {found->goal}};
      for (const Term fact : found->database) {
        add_fact(store, program.facts, fact);
      }
      show(json_ ? &json.key("counterexample").open_object() : nullptr, subject,
           {"the answers differ", results_of(store, *found, "compiled program", "source program")},
           file, command_with(props::shell_word(file) + " --all-databases"));
    }
    if (json_) {
      (found ? json.close_object() : json).close_object();
    }
    return found ? Exit::No : Exit::Done;
  }

  ProgramOptions program_;
  Store store_;
  std::optional<Program> own_program_;
  props::ValidateOptions options_;
  std::vector<std::string> theorems_;
  std::optional<std::string> shard_;
  std::optional<std::uint64_t> only_case_;
  std::optional<std::string> folder_;
  bool all_databases_ = false;
  bool json_ = false;
  ThreadOptions threads_;
  std::optional<double> timeout_;
  std::optional<std::uint64_t> max_size_;
  std::optional<std::uint64_t> max_rows_;
};

const Registration<Validate> validate_command(
    {"validate", Topic::Theorems,
     "Test the paper's theorems on random cases, or prove Theorem 7 for a program",
     "udl validate --theorem 7 --cases 5000 --reading negc-conjunction"});

}  // namespace
}  // namespace udl::cli
