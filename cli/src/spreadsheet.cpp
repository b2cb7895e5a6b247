#include "cli/src/spreadsheet.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "cli/src/console.hpp"
#include "solver/src/storage/csv.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

/// One column for each variable, then those that some answer needs.
class SheetWriter {
 public:
  SheetWriter(const Store& store, std::span<const Term> variables, const Answers& answers)
      : store_(store),
        variables_(variables),
        has_constraints_(variables.empty() || !answers.constrained.empty()),
        has_updates_(
            std::ranges::any_of(answers.update_sets, [](const auto& it) { return !it.empty(); }) ||
            std::ranges::any_of(answers.constrained,
                                [](const Answer& it) { return !it.updates.empty(); })) {}

  void print_header() {
    for (const Term variable : variables_) {
      add_cell(store_.text(symbol_of(variable)));
    }
    end_row("constraint", "updates");
  }

  void print_row(std::span<const Symbol> values, std::span<const Term> updates) {
    for (const Symbol value : values) {
      add_cell(store_.text(value));
    }
    end_row("true", to_string(store_, updates));
  }

  /// A variable without a value has a cell without even quotes.
  void print_row(const Answer& answer) {
    std::vector<Term> literals = store_.conjuncts(answer.constraint);
    for (const Term variable : variables_) {
      const auto known = std::ranges::find_if(literals, [&](Term literal) {
        return store_.kind(literal) == Kind::Equal && store_.children(literal)[0] == variable &&
               is_constant(store_.children(literal)[1]);
      });
      if (known == literals.end()) {
        line_ += ',';
      } else {
        add_cell(store_.text(symbol_of(store_.children(*known)[1])));
        literals.erase(known);
      }
    }
    end_row(literals.empty() ? "true" : to_string(store_, literals),
            to_string(store_, answer.updates));
  }

 private:
  void add_cell(std::string_view text) {
    storage::append_spreadsheet_cell(line_, text);
    line_ += ',';
  }

  void end_row(std::string_view constraint, std::string_view updates) {
    if (has_constraints_) {
      add_cell(constraint);
    }
    if (has_updates_) {
      add_cell(updates);
    }
    line_.back() = '\n';
    print(line_);
    line_.clear();
  }

  const Store& store_;
  std::span<const Term> variables_;
  bool has_constraints_;
  bool has_updates_;
  std::string line_;
};

}  // namespace

void Spreadsheet::declare(Arguments& arguments) {
  arguments.flag("--csv", wanted_, "The answers as a table for a spreadsheet");
}

bool Spreadsheet::wanted(ResultFormat other) const {
  if (wanted_ && (other.json || other.count)) {
    throw InputError("--csv goes with neither --json nor --count");
  }
  return wanted_;
}

void Spreadsheet::print_table(const Store& store, const Goal& goal, Answers& answers) {
  print(std::exchange(first_, false) ? "" : "\n");
  answers.sort(store);
  SheetWriter writer(store, goal.variables, answers);
  writer.print_header();
  for (std::size_t row = 0; row < answers.rows.size(); ++row) {
    writer.print_row(answers.rows[row], answers.updates_of(row));
  }
  for (const Answer& answer : answers.constrained) {
    writer.print_row(answer);
  }
}

}  // namespace udl::cli
