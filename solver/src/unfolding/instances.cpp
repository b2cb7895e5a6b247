// Literals are listed in the order in which they first came, which follows the source.
#include "solver/src/unfolding/instances.hpp"

namespace udl::unfolding {

std::optional<GroundBody> LiteralBits::body_of(const Literal& literal) {
  const bool update = is_update(literal.role());
  const bool second = literal.role() == Role::Delete || literal.role() == Role::Negated;
  Literal first = literal;
  if (second) {
    first.functor.role = update ? Role::Insert : Role::Atom;
  }
  Pairs& pairs = update ? updates_ : tests_;
  const auto [entry, is_new] =
      pairs.numbers.try_emplace({first.functor, first.arguments}, pairs.literals.size());
  const std::size_t bit = 2 * entry->second + (second ? 1 : 0);
  if (bit >= (update ? GroundBody::Updates::capacity : GroundBody::Tests::capacity)) {
    return std::nullopt;
  }
  if (is_new) {
    pairs.literals.push_back(std::move(first));
  }
  GroundBody body;
  update ? body.updates.add(bit) : body.tests.add(bit);
  return body;
}

std::vector<Literal> LiteralBits::literals_of(const GroundBody& body) const {
  std::vector<Literal> literals;
  const auto add = [&](const auto& set, const Pairs& pairs, Role second_role) {
    for (std::size_t number = 0; number < pairs.literals.size(); ++number) {
      if (set.has(2 * number) || set.has(2 * number + 1)) {
        Literal& literal = literals.emplace_back(pairs.literals[number]);
        literal.functor.role = set.has(2 * number) ? literal.role() : second_role;
      }
    }
  };
  add(body.updates, updates_, Role::Delete);
  add(body.tests, tests_, Role::Negated);
  return literals;
}

}  // namespace udl::unfolding
