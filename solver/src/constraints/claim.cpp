#include "solver/src/constraints/claim.hpp"

#include <algorithm>
#include <stdexcept>

namespace udl::constraints {

Claim::Claim(const Store& store, Term formula, bool holds) : formula_(formula), holds_(holds) {
  Kind kind = store.kind(formula_);
  for (; kind == Kind::Not; kind = store.kind(formula_)) {
    formula_ = store.children(formula_).front();
    holds_ = !holds_;
  }
  if (kind == Kind::And || kind == Kind::Or) {
    shape_ = (kind == Kind::And) == holds_ ? Shape::All : Shape::Any;
  } else if (kind == Kind::Exists || kind == Kind::Forall) {
    shape_ = (kind == Kind::Exists) == holds_ ? Shape::Some : Shape::Every;
  } else if (kind == Kind::Atom) {
    shape_ = Shape::Atom;
  } else if (kind != Kind::Equal) {
    throw std::invalid_argument("a formula is needed, not an argument or an update");
  }
}

void Claim::add_operands(const Store& store, Shape junction, std::vector<Claim>& found) const {
  if (shape_ != junction) {
    found.push_back(*this);
    return;
  }
  for (const Term child : store.children(formula_)) {
    Claim(store, child, holds_).add_operands(store, junction, found);
  }
}

std::vector<Claim> Claim::operands(const Store& store, Shape junction) const {
  std::vector<Claim> found;
  add_operands(store, junction, found);
  return found;
}

bool Claim::is_clause(const Store& store) const {
  if (shape_ != Shape::Any) {
    return shape_ == Shape::Comparison;
  }
  const auto children = store.children(formula_);
  return std::all_of(children.begin(), children.end(),
                     [&](Term child) { return Claim(store, child, holds_).is_clause(store); });
}

}  // namespace udl::constraints
