// Names and constants reach a program only through here, and so stay names and constants.
#include "props/src/engines/targets/notation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engines {
namespace {

/// Each mention of a variable, in reading order.
std::vector<Term> mentions_in(const Store& store, const PlainClause& clause) {
  std::vector<Term> leaves;
  const auto add = [&](std::span<const Term> more) {
    leaves.insert(leaves.end(), more.begin(), more.end());
  };
  add(store.children(clause.head));
  for (const auto* atoms : {&clause.atoms, &clause.negated}) {
    for (const Term atom : *atoms) {
      add(store.children(atom));
    }
  }
  for (const Term comparison : clause.comparisons) {
    const Comparison sides = sides_of(store, comparison);
    leaves.insert(leaves.end(), {sides.left, sides.right});
  }
  for (const auto& [result, operands] : clause.unions) {
    leaves.push_back(result);
    add(operands);
  }
  for (const auto* pairs : {&clause.disjoint, &clause.overlapping}) {
    for (const auto& [left, right] : *pairs) {
      leaves.insert(leaves.end(), {left, right});
    }
  }
  std::erase_if(leaves, is_constant);
  return leaves;
}

}  // namespace

Notation::Notation(const Store& store, const PlainProgram& program, Signs signs)
    : store_(store), program_(program), signs_(std::move(signs)) {
  // Results keep their names above all, and then the user's predicates do.
  const auto rank = [&](const PlainPredicate& predicate) {
    return predicate.shown ? 0 : is_made_up(store, predicate.name) ? 2 : 1;
  };
  Names names(signs_.names);
  for (const int turn : {0, 1, 2}) {
    for (const PlainPredicate& predicate : program.predicates) {
      if (rank(predicate) == turn) {
        entries_[predicate.name] = {&predicate, names.claim(plain_name(store, predicate.name))};
      }
    }
  }
}

const std::string& Notation::name(Symbol predicate) const { return entries_.at(predicate).name; }

std::size_t Notation::width(const PlainPredicate& predicate) const {
  return predicate.arity + (predicate.masked ? 2 * program_.masks.words() : 0);
}

std::string Notation::ground_atom(Term atom) const {
  return this->atom(store_.predicate(atom), store_.children(atom), {});
}

std::string Notation::heading(std::string_view command) const {
  std::string text = fmt::format("{} Exported by udl. Run: {}\n", signs_.comment, command);
  for (const PlainPredicate& predicate : program_.predicates) {
    if (!is_made_up(store_, predicate.name) &&
        name(predicate.name) != store_.text(predicate.name)) {
      text += fmt::format("{} {} is called {} here.\n", signs_.comment, store_.text(predicate.name),
                          name(predicate.name));
    }
  }
  return text;
}

std::string Notation::facts(const PlainPredicate& predicate) const {
  std::string text;
  for (std::size_t row = 0; row < predicate.facts.size(); ++row) {
    text += atom(predicate.name, as_constants(predicate.facts[row]), {}) + ".\n";
  }
  return text;
}

std::string Notation::clauses(const PlainPredicate& predicate) const {
  std::string text;
  for (const PlainClause& clause : predicate.clauses) {
    const Variables variables = variables_of(clause);
    const auto body = body_of(clause, variables);
    text += fmt::format("{}{}{}.\n", atom(predicate.name, store_.children(clause.head), variables),
                        body.empty() ? "" : " :- ", fmt::join(body, ", "));
  }
  return text;
}

Notation::Variables Notation::variables_of(const PlainClause& clause) const {
  const auto mentions = mentions_in(store_, clause);
  std::map<Term, std::size_t> counts;
  for (const Term variable : mentions) {
    ++counts[variable];
  }
  Names names({.reserved = signs_.names.reserved});
  Variables variables;
  for (const Term variable : mentions) {
    if (!variables.contains(variable)) {
      const std::string wish(plain_name(store_, symbol_of(variable)));
      const bool capital = wish[0] >= 'A' && wish[0] <= 'Z';
      variables[variable] = counts[variable] == 1 ? "_" : names.claim(capital ? wish : "V" + wish);
    }
  }
  return variables;
}

std::string Notation::leaf(Term term, const Variables& variables) const {
  return is_variable(term) ? variables.at(term) : signs_.constant(store_.text(symbol_of(term)));
}

std::string Notation::atom(Symbol predicate, std::span<const Term> arguments,
                           const Variables& variables) const {
  const Entry& entry = entries_.at(predicate);
  std::vector<std::string> texts;
  for (const Term argument : arguments.first(entry.predicate->arity)) {
    texts.push_back(leaf(argument, variables));
  }
  std::vector<std::string_view> mask;
  for (const Term word : arguments.subspan(entry.predicate->arity)) {
    mask.push_back(is_variable(word) ? variables.at(word) : store_.text(symbol_of(word)));
  }
  if (!mask.empty()) {
    const auto words = fmt::to_string(fmt::join(mask, ", "));
    const bool ignored = std::ranges::count(mask, "_") == std::ssize(mask);
    texts.push_back(!signs_.records ? words : ignored ? "_" : "[" + words + "]");
  }
  return texts.empty()
             ? fmt::format("{}{}{}", signs_.predicate_prefix, entry.name, signs_.no_arguments)
             : fmt::format("{}{}({})", signs_.predicate_prefix, entry.name, fmt::join(texts, ", "));
}

// In an order that Prolog can run from left to right.
std::vector<std::string> Notation::body_of(const PlainClause& clause,
                                           const Variables& variables) const {
  const auto written = [&](Term call) {
    return atom(store_.predicate(call), store_.children(call), variables);
  };
  std::vector<std::string> items;
  std::ranges::transform(clause.atoms, std::back_inserter(items), written);
  for (const Term comparison : clause.comparisons) {
    const auto [left, right, equal] = sides_of(store_, comparison);
    items.push_back(fmt::format("{} {} {}", leaf(left, variables),
                                equal ? signs_.equal : signs_.unequal, leaf(right, variables)));
  }
  for (const Term call : clause.negated) {
    items.push_back(std::string(signs_.negation) + written(call));
  }
  for (const auto& [result, operands] : clause.unions) {
    std::string item = variables.at(result);
    for (const Term& operand : operands) {
      item += fmt::format(" {} {}", &operand == operands.data() ? signs_.assignment : signs_.bit_or,
                          variables.at(operand));
    }
    items.push_back(std::move(item));
  }
  for (const auto* pairs : {&clause.disjoint, &clause.overlapping}) {
    for (const auto& [left, right] : *pairs) {
      items.push_back(
          fmt::format("{} {} {} {} 0", variables.at(left), signs_.bit_and, variables.at(right),
                      pairs == &clause.disjoint ? signs_.equal_number : signs_.unequal_number));
    }
  }
  return items;
}

std::string backslash_quoted(std::string_view text, char quote, bool all_spacing) {
  std::string result(1, quote);
  for (const char character : text) {
    if (character == quote || character == '\\') {
      result += {'\\', character};
    } else if (character == '\n') {
      result += "\\n";
    } else if (all_spacing && (character == '\r' || character == '\t')) {
      result += character == '\r' ? "\\r" : "\\t";
    } else {
      result += character;
    }
  }
  return result + quote;
}

void reject_null(std::string_view text, std::string_view engine) {
  if (text.find('\0') != std::string_view::npos) {
    std::string constant;
    append_quoted(constant, text);
    throw InputError(
        fmt::format("cannot export the constant {}: {} ends a text at \\u0000", constant, engine));
  }
}

}  // namespace udl::engines
