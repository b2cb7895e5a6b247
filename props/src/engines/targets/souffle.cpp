// Souffle. Constants are symbols, and a mask is one record, since its interpreter limits arities.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <fstream>
#include <iterator>

#include "props/src/engines/targets/notation.hpp"
#include "props/src/engines/targets/targets.hpp"

namespace udl::engines {
namespace {

// Its keywords, and the macros of the C preprocessor that it runs first.
constexpr std::string_view souffle_words =
    " as autoinc band bnot bor brie bshl bshr bshru btree btree_delete bxor cat contains count"
    " debug_delta eqrel false inline input land lnot lor lxor magic match max mean min nil"
    " no_inline no_magic ord output overridable printsize range recursive_iteration_cnt stateful"
    " strlen substr sum to_float to_number to_string to_unsigned true"
    " i386 linux unix RAM_DOMAIN_SIZE ";

std::string souffle_constant(std::string_view text) {
  reject_null(text, "Souffle");
  return backslash_quoted(text, '"', true);
}

/// A line of one of its fact or result files.
std::string souffle_row(const Store& store, std::span<const Symbol> row, std::size_t arity) {
  std::vector<std::string_view> cells;
  for (const Symbol cell : row) {
    cells.push_back(store.text(cell));
  }
  const auto mask = cells.begin() + static_cast<std::ptrdiff_t>(arity);
  std::string line = fmt::to_string(fmt::join(cells.begin(), mask, "\t"));
  if (mask != cells.end()) {
    line += fmt::format("{}[{}]", arity > 0 ? "\t" : "", fmt::join(mask, cells.end(), ", "));
  }
  return (row.empty() ? "()" : line) + "\n";
}

bool fits_fact_file(const Store& store, const PlainPredicate& predicate) {
  return predicate.extensional && predicate.arity > 0 &&
         std::ranges::none_of(predicate.facts.cells(), [&](Symbol cell) {
           const auto text = store.text(cell);
           return text.empty() || text.find_first_of({"\t\n\r\0", 4}) != std::string_view::npos;
         });
}

std::string souffle_prelude(const PlainProgram& plain) {
  std::vector<std::string> fields;
  for (const char* sign : {"inserted", "deleted"}) {
    for (std::size_t word = 1; word <= plain.masks.words(); ++word) {
      fields.push_back(fmt::format("{}{}: number", sign, word));
    }
  }
  return ".pragma \"suppress-warnings\" \"*\"\n" +
         (fields.empty() ? "" : fmt::format(".type Updates = [{}]\n", fmt::join(fields, ", ")));
}

std::string souffle_declaration(const std::string& name, const PlainPredicate& predicate) {
  std::vector<std::string> columns;
  for (std::size_t column = 1; column <= predicate.arity; ++column) {
    columns.push_back(fmt::format("x{}: symbol", column));
  }
  if (predicate.masked) {
    columns.emplace_back("updates: Updates");
  }
  return fmt::format("\n.decl {}({})\n{}", name, fmt::join(columns, ", "),
                     predicate.shown ? ".output " + name + "\n" : "");
}

Lines souffle_lines(const Files& results) {
  Lines lines;
  for (const auto& [file, text] : results) {
    for (const auto& line : lines_of(text)) {
      lines.push_back(fmt::format("{}: {}", file, line));
    }
  }
  return lines;
}

Files souffle_expectations(const Request& request, const PlainProgram& plain,
                           const Notation& notation) {
  const Store& store = request.store;
  const auto atoms = shown_atoms(request.store, plain, *request.expected);
  Files files;
  for (const PlainPredicate& predicate : plain.predicates) {
    if (!predicate.shown) {
      continue;
    }
    std::string& text = files[notation.name(predicate.name) + ".csv"];
    for (const Term atom : atoms) {
      if (store.predicate(atom) == predicate.name) {
        std::vector<Symbol> row;
        std::ranges::transform(store.children(atom), std::back_inserter(row), symbol_of);
        text += souffle_row(store, row, predicate.arity);
      }
    }
  }
  return files;
}

Translation to_souffle(const Request& request) {
  const Store& store = request.store;
  const auto plain = plain_program(request.store, request.program, {}, request.limits);
  // Relations become files, so their names must suit any file system.
  const Notation notation(
      store, plain,
      {.constant = souffle_constant,
       .names = {.reserved = souffle_words, .ignores_case = true, .longest = 200},
       .comment = "//",
       .no_arguments = "()",
       .records = true,
       .bit_or = "bor",
       .bit_and = "band"});
  const bool is_test = request.expected != nullptr;
  Translation translation{
      .text = notation.heading(is_test ? "souffle -F facts -D - FILE" : "souffle -D - FILE") +
              souffle_prelude(plain)};
  for (const PlainPredicate& predicate : plain.predicates) {
    const std::string& name = notation.name(predicate.name);
    translation.text += souffle_declaration(name, predicate);
    if (is_test && fits_fact_file(store, predicate)) {
      translation.text += ".input " + name + "\n";
      std::string& file = translation.data["facts/" + name + ".facts"];
      for (std::size_t row = 0; row < predicate.facts.size(); ++row) {
        file += souffle_row(store, predicate.facts[row], predicate.arity);
      }
    } else {
      translation.text += notation.facts(predicate) + notation.clauses(predicate);
    }
  }
  if (is_test) {
    translation.expected_files = souffle_expectations(request, plain, notation);
    translation.expected = souffle_lines(translation.expected_files);
  }
  return translation;
}

Lines souffle_results(const props::Finished& /*run*/, const std::filesystem::path& folder) {
  Files results;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (entry.path().extension() == ".csv") {
      std::ifstream file(entry.path(), std::ios::binary);
      results[entry.path().filename()].assign(std::istreambuf_iterator<char>(file), {});
    }
  }
  return souffle_lines(results);
}

}  // namespace

const Target souffle_target{
    .name = "souffle",
    .program = "souffle",
    .installation = "it is not in Debian; see https://souffle-lang.github.io/install",
    .extension = ".dl",
    .translate = to_souffle,
    .arguments =
        [](const std::string& file) {
          return std::vector<std::string>{"--no-preprocessor", "-F", "facts", "-D", ".", file};
        },
    .claim = refusal_unless_zero,
    .results = souffle_results,
};

}  // namespace udl::engines
