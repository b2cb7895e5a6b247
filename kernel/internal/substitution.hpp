#pragma once

#include <functional>
#include <span>
#include <utility>
#include <vector>

#include "udl/kernel/program.hpp"
#include "udl/kernel/term.hpp"

namespace udl {

/// Pairs of a variable and the variable or constant that replaces it, applied all at once.
using Substitution = std::vector<std::pair<Term, Term>>;

/// Replaces free variables. A bound variable that would capture one is renamed.
Term substitute(Store& store, Term term, const Substitution& substitution);
Body substitute(Store& store, const Body& body, const Substitution& substitution);

/// `like` if that is not taken, or else its name with the first number that is not: Z, Z1, Z2.
Term fresh_variable(Store& store, Term like, const std::function<bool(Term)>& is_taken);
Term fresh_variable(Store& store, Term like, std::span<const Term> taken);

}  // namespace udl
