#include "cli/src/spreadsheet.hpp"

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "cli/src/console.hpp"
#include "solver/src/storage/csv.hpp"
#include "solver/src/threads/write_in_order.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

/// The columns that some answer needs, after one for each variable.
struct ExtraColumns {
  explicit ExtraColumns(const Answers& answers)
      : constraint(answers.variables.empty() || !answers.constrained.empty()),
        updates(
            std::ranges::any_of(answers.update_sets, [](const auto& it) { return !it.empty(); }) ||
            std::ranges::any_of(answers.constrained,
                                [](const Answer& it) { return !it.updates.empty(); })) {}

  bool constraint;
  bool updates;
};

class SheetWriter {
 public:
  SheetWriter(const Store& store, std::span<const Term> variables, ExtraColumns extra,
              std::string& text)
      : store_(store), variables_(variables), extra_(extra), text_(text) {}

  void add_header() {
    for (const Term variable : variables_) {
      add_cell(store_.text(symbol_of(variable)));
    }
    end_row("constraint", "updates");
  }

  void add_row(std::span<const Symbol> values, std::span<const Term> updates) {
    for (const Symbol value : values) {
      add_cell(store_.text(value));
    }
    end_row("true", to_string(store_, updates));
  }

  /// A variable without a value has a cell without even quotes.
  void add_row(const Answer& answer) {
    std::vector<Term> literals = store_.conjuncts(answer.constraint);
    for (const Term variable : variables_) {
      const auto known = std::ranges::find_if(literals, [&](Term literal) {
        return store_.kind(literal) == Kind::Equal && store_.children(literal)[0] == variable &&
               is_constant(store_.children(literal)[1]);
      });
      if (known == literals.end()) {
        text_ += ',';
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
    storage::append_spreadsheet_cell(text_, text);
    text_ += ',';
  }

  void end_row(std::string_view constraint, std::string_view updates) {
    if (extra_.constraint) {
      add_cell(constraint);
    }
    if (extra_.updates) {
      add_cell(updates);
    }
    text_.back() = '\n';
  }

  const Store& store_;
  std::span<const Term> variables_;
  ExtraColumns extra_;
  std::string& text_;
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

void Spreadsheet::print_table(const Store& store, const Goal& goal, Answers& answers,
                              std::size_t threads) {
  const ExtraColumns extra(answers);
  std::string header = std::exchange(first_, false) ? "" : "\n";
  SheetWriter(store, goal.variables, extra, header).add_header();
  print(header);
  answers.sort(store, threads);
  const auto list = [&](std::size_t begin, std::size_t end, std::string& text) {
    SheetWriter writer(store, goal.variables, extra, text);
    for (std::size_t index = begin; index < end; ++index) {
      if (index < answers.rows.size()) {
        writer.add_row(answers.rows[index], answers.updates_of(index));
      } else {
        writer.add_row(answers.constrained[index - answers.rows.size()]);
      }
    }
  };
  write_in_order(answers.size(), list, standard_output(threads));
}

}  // namespace udl::cli
