// Terms and rules in the paper's notation. The result needs no LaTeX package.
#pragma once

#include <span>
#include <string>

#include "udl/kernel/program.hpp"

namespace udl {

/// For math mode.
std::string to_latex(const Store& store, Term term);

/// For text mode, so that a line may break after any comma. The head may be a negated atom.
std::string to_latex(const Store& store, const Rule& rule);

/// An environment with one rule an item, ending in a newline. Empty if there are no rules.
std::string to_latex(const Store& store, std::span<const Rule> rules);

/// The same for a program's rules, after its universe if that is finite.
std::string to_latex(const Store& store, const Program& program);

}  // namespace udl
