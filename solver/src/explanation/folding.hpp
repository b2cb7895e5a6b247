// Folds the variables that a body needs just one value for into rules of their own, as Yannakakis's
// algorithm does with semi-joins. The instances of the rules then add up where they would multiply.
//
//   p(X) :- e(X, _), f(X, Y), Y != a.        aux1(X) :- e(X, _).
//                                            aux2(X) :- f(X, Y), Y != a.
//                                            p(X) :- aux1(X), aux2(X).
#pragma once

#include <vector>

#include "solver/src/analysis/fresh_names.hpp"
#include "solver/src/analysis/safety.hpp"

namespace udl::explanation {

/// The new rules, and last what is left of `rule`, which keeps its updates. No call becomes unsafe.
std::vector<Rule> fold_unused_variables(Store& store, const Rule& rule, Safety& safety,
                                        FreshNames& names);

}  // namespace udl::explanation
