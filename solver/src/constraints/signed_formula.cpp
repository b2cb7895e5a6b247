#include "solver/src/constraints/signed_formula.hpp"

#include <algorithm>
#include <stdexcept>

namespace udl::constraints {

SignedFormula::SignedFormula(const Store& store, Term term, bool holds)
    : term_(term), holds_(holds) {
  Kind kind = store.kind(term_);
  for (; kind == Kind::Not; kind = store.kind(term_)) {
    term_ = store.children(term_).front();
    holds_ = !holds_;
  }
  if (kind == Kind::And || kind == Kind::Or) {
    shape_ = (kind == Kind::And) == holds_ ? Shape::All : Shape::Any;
  } else if (kind == Kind::Exists || kind == Kind::Forall) {
    shape_ = (kind == Kind::Exists) == holds_ ? Shape::Some : Shape::Every;
  } else if (kind == Kind::Atom) {
    shape_ = Shape::Atom;
  } else if (kind == Kind::In) {
    shape_ = Shape::Membership;
  } else if (kind != Kind::Equal) {
    throw std::invalid_argument("a formula is needed, not an argument or an update");
  }
}

void SignedFormula::add_operands(const Store& store, Shape junction,
                                 std::vector<SignedFormula>& found) const {
  if (shape_ != junction) {
    found.push_back(*this);
    return;
  }
  for (const Term child : store.children(term_)) {
    SignedFormula(store, child, holds_).add_operands(store, junction, found);
  }
}

std::vector<SignedFormula> SignedFormula::operands(const Store& store, Shape junction) const {
  std::vector<SignedFormula> found;
  add_operands(store, junction, found);
  return found;
}

bool SignedFormula::is_clause(const Store& store) const {
  if (shape_ != Shape::Any) {
    return shape_ == Shape::Comparison;
  }
  const auto children = store.children(term_);
  return std::all_of(children.begin(), children.end(), [&](Term child) {
    return SignedFormula(store, child, holds_).is_clause(store);
  });
}

}  // namespace udl::constraints
