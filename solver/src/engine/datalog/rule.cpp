#include "solver/src/engine/datalog/rule.hpp"

#include <array>
#include <stdexcept>

namespace udl::datalog {
namespace {

class Numbering {
 public:
  explicit Numbering(const Plan& plan) : plan_(plan) {}

  Register operator()(Term term) {
    const auto found = std::find(terms_.begin(), terms_.end(), term);
    const auto number = static_cast<Register>(found - terms_.begin());
    if (found == terms_.end()) {
      terms_.push_back(term);
    }
    return number;
  }

  Registers operator()(const std::vector<Term>& terms) {
    Registers registers(terms.size());
    std::transform(terms.begin(), terms.end(), registers.begin(), std::ref(*this));
    return registers;
  }

  Literal operator()(const Atom& atom) {
    if (plan_.relations.at(index_of(atom.relation)).arity != atom.arguments.size()) {
      throw std::invalid_argument("an atom of a plan has the wrong arity");
    }
    return {index_of(atom.relation), (*this)(atom.arguments)};
  }

  std::vector<Literal> operator()(const std::vector<Atom>& atoms) {
    std::vector<Literal> literals(atoms.size());
    std::transform(atoms.begin(), atoms.end(), literals.begin(), std::ref(*this));
    return literals;
  }

  std::vector<Term> take_terms() { return std::move(terms_); }

 private:
  const Plan& plan_;
  std::vector<Term> terms_;
};

}  // namespace

std::vector<Word> Rule::occurrences() const {
  std::vector<Word> counts(terms.size());
  const auto count = [&](Words arguments) {
    for (const Register argument : arguments) {
      if (argument != anything) {
        ++counts[argument];
      }
    }
  };
  count(head.arguments);
  for (const auto* literals : {&positive, &negative}) {
    for (const Literal& literal : *literals) {
      count(literal.arguments);
    }
  }
  for (const auto& [left, right] : different) {
    count(std::array{left, right});
  }
  if (call) {
    count(call->inputs);
    ++counts[call->output];
  }
  return counts;
}

void Rule::forget_lone_variables() {
  const std::vector<Word> counts = occurrences();
  const auto is_lone = [&](Register argument) {
    return is_variable(argument) && counts[argument] == 1;
  };
  for (auto* literals : {&positive, &negative}) {
    for (Literal& literal : *literals) {
      std::replace_if(literal.arguments.begin(), literal.arguments.end(), is_lone, anything);
    }
  }
}

Rule numbered(const Plan& plan, std::size_t clause) {
  const Clause& source = plan.clauses[clause];
  Numbering number(plan);
  Rule rule{.clause = clause,
            .head = number(source.head),
            .positive = number(source.positive),
            .negative = number(source.negative),
            .delay = source.delay,
            .lookup = source.lookup ? &source.lookup : nullptr};
  for (const auto& [left, right] : source.different) {
    const Register first = number(left);
    rule.different.emplace_back(first, number(right));
  }
  if (const auto& computation = source.computation) {
    rule.call = {&*computation, number(computation->output), number(computation->inputs)};
  }
  rule.terms = number.take_terms();
  rule.forget_lone_variables();
  return rule;
}

}  // namespace udl::datalog
