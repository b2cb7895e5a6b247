// Text to terms and back. What is printed parses back to the same term.
// Parsers throw InputError with every fault they find, and LimitReached past `max_nesting`.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "udl/kernel/error.hpp"
#include "udl/kernel/program.hpp"
#include "udl/kernel/term.hpp"
#include "udl/kernel/universe.hpp"

namespace udl {

// `name` is what messages call the text.
Term parse_formula(Store& store, std::string_view text, std::string_view name = "<formula>");
/// A formula without atoms.
Term parse_constraint(Store& store, std::string_view text, std::string_view name = "<formula>");
/// `X, Y`, or nothing.
std::vector<Term> parse_variables(Store& store, std::string_view text,
                                  std::string_view name = "<variables>");
/// `+p(X), -p(a)`
std::vector<Term> parse_updates(Store& store, std::string_view text,
                                std::string_view name = "<updates>");
/// `a, b, 1..9`
Universe parse_universe(Store& store, std::string_view text, std::string_view name = "<universe>");
/// A body, with or without `?-` before it and a full stop after it.
Goal parse_goal(Store& store, std::string_view text, std::string_view name = "<goal>");
Program parse_program(Store& store, std::string_view text, std::string_view name = "<program>");
/// Several sources are one program.
Program parse_program(Store& store, std::vector<Source> sources);

/// Whether the text stops inside a clause or a comment, so that a prompt should read on.
bool is_unfinished(std::string_view text);

/// Appends a string with JSON's escapes, which reads back as the constant `content`.
void append_quoted(std::string& text, std::string_view content);

std::string to_string(const Store& store, Term term);
/// With commas between them.
std::string to_string(const Store& store, std::span<const Term> terms);
/// Its constants, with commas between them.
std::string to_string(const Store& store, const Universe& universe);
std::string to_string(const Store& store, const Body& body);
/// With its full stop.
std::string to_string(const Store& store, const Rule& rule);
/// Without `?-` and full stop.
std::string to_string(const Store& store, const Goal& goal);
/// One clause a line: the universe, inputs, rules, facts and goals.
std::string to_string(const Store& store, const Program& program);

}  // namespace udl
