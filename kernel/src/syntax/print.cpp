// Terms and clauses as text, with no more parentheses than it takes to parse back the same.
#include "kernel/internal/print.hpp"

#include <algorithm>
#include <utility>

#include "kernel/internal/row_order.hpp"
#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace {

void append_joined(std::string& text, const auto& items, std::string_view separator,
                   const auto& append) {
  std::string_view between;
  for (const auto& item : items) {
    text += std::exchange(between, separator);
    append(item);
  }
}

void append_application(std::string& text, std::string_view name, const auto& arguments,
                        const auto& append) {
  text += name;
  if (!arguments.empty()) {
    text += '(';
    append_joined(text, arguments, ", ", append);
    text += ')';
  }
}

class Printer {
 public:
  Printer(const Store& store, std::string& text) : store_(store), text_(text) {}

  void term(Term term) {
    const auto children = store_.children(term);
    switch (store_.kind(term)) {
      case Kind::Variable:
        text_ += store_.text(symbol_of(term));
        break;
      case Kind::Constant:
        append_constant(text_, store_.text(symbol_of(term)));
        break;
      case Kind::Equal:
        terms(children, " = ");
        break;
      case Kind::Insert:
      case Kind::Delete:
        text_ += store_.kind(term) == Kind::Insert ? '+' : '-';
        [[fallthrough]];
      case Kind::Atom:
        append_application(text_, store_.text(store_.predicate(term)), children,
                           [this](Term argument) { this->term(argument); });
        break;
      case Kind::And:
        text_ += children.empty() ? "true" : "";
        append_joined(text_, children, ", ", [this](Term conjunct) { operand(conjunct); });
        break;
      case Kind::Or:
        text_ += children.empty() ? "false" : "";
        terms(children, " ; ");
        break;
      case Kind::Exists:
      case Kind::Forall:
        quantified(term);
        break;
      case Kind::Not:
        negation(children[0]);
        break;
      case Kind::In:
        terms(children, " in ");
        break;
      case Kind::Set:
        set(term);
        break;
      case Kind::Range:
        terms(children.first(children[0] == children[1] ? 1 : 2), "..");
        break;
    }
  }

  void terms(std::span<const Term> terms, std::string_view separator) {
    append_joined(text_, terms, separator, [this](Term each) { term(each); });
  }

  // In the paper's order: equalities, updates, atoms, and then the other tests.
  void body(const Body& body) {
    std::vector<Term> items = store_.conjuncts(body.test);
    const auto others = std::stable_partition(
        items.begin(), items.end(), [this](Term test) { return store_.kind(test) == Kind::Equal; });
    const std::vector<Term> tests(others, items.end());
    items.erase(others, items.end());
    items.insert(items.end(), body.updates.begin(), body.updates.end());
    items.insert(items.end(), body.atoms.begin(), body.atoms.end());
    terms(items, ", ");
    if (!tests.empty() && !items.empty()) {
      text_ += ", ";
    }
    append_joined(text_, tests, ", ", [this](Term test) {
      store_.kind(test) == Kind::Atom ? parenthesised(test) : operand(test);
    });
    text_ += items.empty() && tests.empty() ? "true" : "";
  }

 private:
  void negation(Term negated) {
    if (store_.kind(negated) == Kind::Equal) {
      terms(store_.children(negated), " != ");
    } else if (store_.kind(negated) == Kind::In) {
      terms(store_.children(negated), " not in ");
    } else {
      text_ += "not ";
      operand(negated);
    }
  }

  void set(Term set) {
    const auto members = store_.children(set);
    const auto ends = members.size() == 1 ? store_.children(members[0]) : std::span<const Term>();
    const bool is_one_range = !ends.empty() && ends[0] != ends[1];
    text_ += is_one_range ? "" : "{";
    terms(members, ", ");
    text_ += is_one_range ? "" : "}";
  }

  void quantified(Term formula) {
    for (Kind previous = Kind::Not; is_quantifier(store_.kind(formula));) {
      const Kind kind = store_.kind(formula);
      if (kind == previous) {
        text_ += ", ";
      } else {
        text_ += is_quantifier(previous) ? " " : "";
        text_ += kind == Kind::Exists ? "exists " : "forall ";
      }
      term(store_.children(formula)[0]);
      formula = store_.children(formula)[1];
      previous = kind;
    }
    text_ += ' ';
    parenthesised(formula);
  }

  void operand(Term formula) {
    const Kind kind = store_.kind(formula);
    const bool joins = (kind == Kind::And || kind == Kind::Or) && !store_.children(formula).empty();
    joins ? parenthesised(formula) : term(formula);
  }

  void parenthesised(Term formula) {
    text_ += '(';
    term(formula);
    text_ += ')';
  }

  const Store& store_;
  std::string& text_;
};

void append_directive(std::string& text, std::string_view directive, std::string_view predicate,
                      std::string_view source, const std::vector<std::string>& columns) {
  text.append(directive).append(" ").append(predicate).append(" ");
  append_quoted(text, source);
  append_application(text, columns.empty() ? "" : " ", columns,
                     [&](const std::string& column) { append_constant(text, column); });
  text += ".\n";
}

}  // namespace

void append_fact(std::string& text, const Store& store, Symbol predicate,
                 std::span<const Symbol> row) {
  append_application(text, store.text(predicate), row,
                     [&](Symbol cell) { append_constant(text, store.text(cell)); });
}

std::string to_string(const Store& store, Term term) {
  return to_string(store, std::span<const Term>(&term, 1));
}

std::string to_string(const Store& store, std::span<const Term> terms) {
  std::string text;
  Printer(store, text).terms(terms, ", ");
  return text;
}

std::string to_string(const Store& store, const Universe& universe) {
  return to_string(store, as_constants(universe.constants()));
}

std::string to_string(const Store& store, const Body& body) {
  std::string text;
  Printer(store, text).body(body);
  return text;
}

// A ground rule keeps `:- true`, which is what makes its predicate intensional.
std::string to_string(const Store& store, const Rule& rule) {
  const bool bare = rule.body == Body{} && !is_ground(store, rule.head);
  return to_string(store, rule.head) + (bare ? "" : " :- " + to_string(store, rule.body)) + ".";
}

std::string to_string(const Store& store, const Goal& goal) {
  return goal.text.empty() ? to_string(store, goal.body) : goal.text;
}

std::string to_string(const Store& store, const Program& program) {
  std::string text;
  if (program.universe.is_finite()) {
    text += "#universe " + to_string(store, program.universe) + ".\n";
  }
  for (const Input& input : program.inputs) {
    append_directive(text, "#input", store.text(input.predicate), input.path, input.columns);
  }
  for (const TableBinding& binding : program.tables) {
    append_directive(text, "#table", store.text(binding.predicate), binding.table, binding.columns);
  }
  for (const Rule& rule : program.rules) {
    text += to_string(store, rule) + "\n";
  }
  for (const auto& [predicate, rows] : in_text_order(store, program.facts)) {
    for (std::size_t row = 0; row < rows.size(); ++row) {
      append_fact(text, store, predicate, rows[row]);
      text += ".\n";
    }
  }
  for (const Goal& goal : program.goals) {
    text += "?- " + to_string(store, goal) + ".\n";
  }
  return text;
}

}  // namespace udl
