#include "props/src/theorems/own_program.hpp"

#include <algorithm>

#include "kernel/internal/programs.hpp"
#include "props/src/generators/databases.hpp"
#include "props/src/generators/editing.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

Goal random_call(Store& store, const Program& program, const std::vector<Symbol>& constants,
                 Random& random) {
  const Term head = program.rules[random.below(program.rules.size())].head;
  const Term general = general_atom(store, store.predicate(head), store.children(head).size());
  std::vector<Term> arguments;
  for (const Term variable : store.children(general)) {
    arguments.push_back(random.chance(25) ? as_constant(random.pick(constants)) : variable);
  }
  return goal_of(store, {.atoms = {store.with_children(general, arguments)}});
}

}  // namespace

OwnProgram::OwnProgram(const Store& store, const Program& program, bool keeps_facts)
    : keeps_facts_(keeps_facts) {
  if (program.rules.empty() && program.goals.empty()) {
    throw InputError("the program has no rule and no goal to test");
  }
  const Program clauses{program.universe, program.rules, keeps_facts ? program.facts : Database(),
                        program.goals};
  text_ = to_string(store, clauses);
  const bool finite = program.universe.is_finite();
  const std::vector<Symbol> named = constants_of(store, clauses);
  for (const Symbol constant : finite ? program.universe.constants() : named) {
    constants_.emplace_back(store.text(constant));
  }
  // At least one that no clause names, and three in all.
  Store spellings;
  for (std::size_t index = 0;
       !finite && constants_.size() < std::max<std::size_t>(3, named.size() + 1); ++index) {
    const std::string_view text = spellings.text(plain_constant(spellings, index));
    if (std::find(constants_.begin(), constants_.end(), text) == constants_.end()) {
      constants_.emplace_back(text);
    }
  }
}

Case OwnProgram::random_case(Universes universes, std::uint64_t seed, std::uint64_t index) const {
  Random random(seed, index, 0);
  Case made{std::make_shared<Store>()};
  Store& store = *made.store;
  Program& program = made.program = parse_program(store, text_);
  std::vector<Symbol> constants;
  for (const std::string& text : constants_) {
    constants.push_back(store.intern(text));
  }
  if (universes == Universes::Finite) {
    program.universe = Universe::finite(constants);
  }
  std::map<Symbol, std::size_t> arities;
  for (const auto& [name, predicate] : predicates_of(store, program)) {
    if (!predicate.intensional) {
      arities[name] = predicate.arity;
    }
  }
  // Facts over a few constants join, where facts over many would not.
  random.shuffle(constants);
  constants.resize(std::min(constants.size(), random.between(3, 6)));
  if (!keeps_facts_) {
    program.facts = random_database(random, arities, constants,
                                    random.between(arities.size(), 6 * arities.size()));
  }
  program.goals = {program.goals.empty() ? random_call(store, program, constants, random)
                                         : random.pick(program.goals)};
  return made;
}

}  // namespace udl::props
