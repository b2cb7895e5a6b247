// Whatever a constant holds is typeset as it is spelled in a program, and never read as markup.
#include "udl/kernel/latex.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>
#include <utility>
#include <vector>

#include "kernel/internal/spelling.hpp"
#include "kernel/internal/terms.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl {
namespace latex {
namespace {

void append_ascii(std::string& text, char byte) {
  const auto is_one_of = [byte](std::string_view bytes) {
    return bytes.find(byte) != std::string_view::npos;
  };
  if (is_one_of(" #$%&_{}")) {
    text += {'\\', byte};
  } else if (is_word_byte(byte) || is_one_of("()*+./=@[]")) {
    text += byte;
  } else if (is_one_of(",-")) {
    text += {byte, '{', '}'};  // two in a row would make a ligature
  } else {
    text += fmt::format("{{\\symbol{{{}}}}}", static_cast<int>(byte));
  }
}

/// The letters of Latin-1 that LaTeX's default font encoding has.
bool is_available(char32_t character) {
  return character >= 0xC0 && character <= 0xFF &&
         std::u32string_view(U"Ð×Þð÷þ").find(character) == std::u32string_view::npos;
}

char32_t decode(std::string_view bytes) {
  char32_t character = static_cast<unsigned char>(bytes[0]) & (0x7FU >> bytes.size());
  for (const char byte : bytes.substr(1)) {
    character = character << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  return character;
}

/// As JSON escapes it, since a character without a glyph would stop LaTeX.
void append_escaped(std::string& text, char32_t character) {
  if (character > 0xFFFF) {
    append_escaped(text, 0xD800 + ((character - 0x10000) >> 10U));
    append_escaped(text, 0xDC00 + (character & 0x3FFU));
    return;
  }
  append_ascii(text, '\\');
  text += fmt::format("u{:04x}", static_cast<unsigned>(character));
}

std::string string_constant(std::string_view content) {
  std::string quoted;
  append_quoted(quoted, content);
  std::string text = "\\texttt{";
  for (std::string_view rest = quoted; !rest.empty();) {
    const std::size_t length = character_length(rest);
    if (length == 1) {
      append_ascii(text, rest[0]);
    } else if (const char32_t character = length == 0 ? 0xFFFD : decode(rest.substr(0, length));
               is_available(character)) {
      text += rest.substr(0, length);
    } else {
      append_escaped(text, character);
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return text + "}";
}

std::string word(std::string_view name) {
  if (name.empty() || !std::all_of(name.begin(), name.end(), is_word_byte)) {
    return string_constant(name);
  }
  std::string text;
  for (const char byte : name) {
    append_ascii(text, byte);
  }
  return name.size() == 1 ? text : "\\mathit{" + text + "}";
}

std::string variable(std::string_view name) {
  const bool numbered = name.size() > 1 && std::all_of(name.begin() + 1, name.end(), is_digit);
  return numbered ? fmt::format("{}_{{{}}}", word(name.substr(0, 1)), name.substr(1)) : word(name);
}

std::string constant(std::string_view text) {
  if (is_integer(text)) {
    return std::string(text);
  }
  return is_name(text) ? word(text) : string_constant(text);
}

bool is_connective(const Store& store, Term term) {
  const Kind kind = store.kind(term);
  return (kind == Kind::And || kind == Kind::Or) && !store.children(term).empty();
}

std::string operand(const Store& store, Term term) {
  return is_connective(store, term) ? "(" + to_latex(store, term) + ")" : to_latex(store, term);
}

std::string joined(const Store& store, std::span<const Term> terms, std::string_view separator) {
  std::string text;
  std::string_view between;
  for (const Term term : terms) {
    text.append(std::exchange(between, separator)).append(operand(store, term));
  }
  return text;
}

std::string application(const Store& store, Term term) {
  const auto arguments = store.children(term);
  return word(store.text(store.predicate(term))) +
         (arguments.empty() ? "" : "(" + joined(store, arguments, ", ") + ")");
}

std::string quantified(const Store& store, Term term) {
  std::string text;
  for (; is_quantifier(store.kind(term)); term = store.children(term)[1]) {
    text += store.kind(term) == Kind::Forall ? "\\forall " : "\\exists ";
    text += to_latex(store, store.children(term)[0]) + "\\, ";
  }
  return text + "(" + to_latex(store, term) + ")";
}

std::string negation(const Store& store, Term negated) {
  if (store.kind(negated) == Kind::In) {
    return joined(store, store.children(negated), " \\notin ");
  }
  return store.kind(negated) == Kind::Equal ? joined(store, store.children(negated), " \\neq ")
                                            : "\\neg " + operand(store, negated);
}

/// Whether a test belongs after the diamond of an extended rule.
bool is_formula(const Store& store, Term test) {
  const bool negated_atom =
      store.kind(test) == Kind::Not && store.kind(store.children(test)[0]) == Kind::Atom;
  return !negated_atom && !is_comparison(store, test) && test != falsity;
}

}  // namespace
}  // namespace latex

std::string to_latex(const Store& store, Term term) {
  const auto children = store.children(term);
  switch (store.kind(term)) {
    case Kind::Variable:
      return latex::variable(store.text(symbol_of(term)));
    case Kind::Constant:
      return latex::constant(store.text(symbol_of(term)));
    case Kind::Equal:
      return latex::joined(store, children, " = ");
    case Kind::Insert:
      return "+" + latex::application(store, term);
    case Kind::Delete:
      return "-" + latex::application(store, term);
    case Kind::Atom:
      return latex::application(store, term);
    case Kind::And:
      return children.empty() ? "\\mathrm{true}" : latex::joined(store, children, " \\wedge ");
    case Kind::Or:
      return children.empty() ? "\\mathrm{false}" : latex::joined(store, children, " \\vee ");
    case Kind::Not:
      return latex::negation(store, children[0]);
    case Kind::In:
      return latex::joined(store, children, " \\in ");
    case Kind::Set:
      return "\\{" + latex::joined(store, children, ", ") + "\\}";
    case Kind::Range:
      return latex::joined(store, children.first(children[0] == children[1] ? 1 : 2),
                           ", \\ldots, ");
    default:
      return latex::quantified(store, term);
  }
}

// H <- b, u, L <> F, as in Section 3.2.2.
std::string to_latex(const Store& store, const Rule& rule) {
  std::vector<Term> items;
  std::vector<Term> negated;
  std::vector<Term> formulas;
  for (const Term test : store.conjuncts(rule.body.test)) {
    if (is_comparison(store, test)) {
      items.push_back(test);
    } else {
      (latex::is_formula(store, test) ? formulas : negated).push_back(test);
    }
  }
  items.insert(items.end(), rule.body.updates.begin(), rule.body.updates.end());
  items.insert(items.end(), rule.body.atoms.begin(), rule.body.atoms.end());
  items.insert(items.end(), negated.begin(), negated.end());
  std::string text = "$" + to_latex(store, rule.head);
  if (!items.empty() || !formulas.empty()) {
    text += " \\leftarrow " + latex::joined(store, items, "$, $");
  }
  if (!formulas.empty()) {
    text += (items.empty() ? "\\diamond\\, " : " \\diamond ") +
            latex::joined(store, formulas, " \\wedge ");
  }
  return text + "$";
}

std::string to_latex(const Store& store, std::span<const Rule> rules) {
  std::string items;
  for (const Rule& rule : rules) {
    items += "\\item " + to_latex(store, rule) + "\n";
  }
  return rules.empty() ? ""
                       : "\\begin{description}\\raggedright\n" + items + "\\end{description}\n";
}

std::string to_latex(const Store& store, const Program& program) {
  const std::string constants =
      latex::joined(store, as_constants(program.universe.constants()), "$, $");
  return (constants.empty() ? "" : "\\noindent $\\mathcal{H} = \\{" + constants + "\\}$\n") +
         to_latex(store, program.rules);
}

}  // namespace udl
