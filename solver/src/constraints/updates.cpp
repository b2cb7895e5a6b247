#include "solver/src/constraints/updates.hpp"

#include <set>
#include <utility>

#include "solver/src/constraints/complement.hpp"
#include "solver/src/constraints/projection.hpp"
#include "solver/src/constraints/solved_form.hpp"

namespace udl::constraints {
namespace {

std::optional<Cube> unify(const Update& a, const Update& b) {
  Cube equalities;
  for (std::size_t i = 0; i < a.arguments.size(); ++i) {
    if (a.arguments[i] == b.arguments[i]) {
      continue;
    }
    if (is_constant(a.arguments[i]) && is_constant(b.arguments[i])) {
      return std::nullopt;
    }
    equalities.push_back(oriented(a.arguments[i], b.arguments[i], true));
  }
  return solved(equalities);
}

/// Whether each variable can take a constant that no other term of the cube and the updates has.
bool has_room_for_all(const Universe& universe, const Cube& cube, const Updates& updates) {
  if (!universe.is_finite()) {
    return true;
  }
  std::set<Term> terms;
  for (const Literal& literal : cube) {
    terms.insert({literal.left, literal.right});
  }
  for (const Update& update : updates) {
    terms.insert(update.arguments.begin(), update.arguments.end());
  }
  return terms.size() <= universe.constants().size();
}

}  // namespace

void sort_updates(Updates& updates) {
  if (!std::is_sorted(updates.begin(), updates.end())) {
    std::sort(updates.begin(), updates.end());
  }
  updates.erase(std::unique(updates.begin(), updates.end()), updates.end());
}

std::span<const Update> alike(const Updates& updates, const Update& like) {
  const auto [first, last] =
      std::equal_range(updates.begin(), updates.end(), like, [](const Update& a, const Update& b) {
        return std::pair(a.predicate, a.inserts) < std::pair(b.predicate, b.inserts);
      });
  return {first, last};
}

bool is_contradictory(const Updates& updates) {
  const auto by_arguments = [](const Update& a, const Update& b) {
    return a.arguments < b.arguments;
  };
  return std::any_of(updates.begin(), updates.end(), [&](const Update& update) {
    if (update.inserts) {
      return false;
    }
    const auto insertions = alike(updates, {update.predicate, true});
    return std::binary_search(insertions.begin(), insertions.end(), update, by_arguments);
  });
}

Cubes conflicts(const Context& context, const Updates& updates) {
  if (is_contradictory(updates)) {
    return {Cube{}};
  }
  Cubes found;
  std::size_t size = 0;
  for (const Update& update : updates) {
    if (update.is_ground()) {
      continue;
    }
    // A pair with variables on both sides is found from its insertion.
    const auto opposites = alike(updates, {update.predicate, !update.inserts});
    for (const Update& other : opposites) {
      context.tick();
      if (auto cube = update.inserts || other.is_ground() ? unify(update, other) : std::nullopt) {
        context.check_size(size += cube->size());
        found.push_back(std::move(*cube));
      }
    }
  }
  return found;
}

Cubes applicability(const Context& context, Cube cube, const Updates& updates,
                    std::size_t visible) {
  const IsHidden is_hidden = [visible](Term variable) { return number_of(variable) >= visible; };
  Cubes cases;
  if (updates.empty()) {
    cases.push_back(std::move(cube));
    return eliminate(context, std::move(cases), is_hidden);
  }
  SolvedForm form;
  form.assume(cube);
  Cubes avoided =
      conflicts(context, instantiated(updates, [&](Term term) { return form.find(term); }));
  // A conflict that needs a certain value for a hidden variable goes away with a new value.
  if (!avoided.empty() && has_room_for_all(context.universe(), cube, updates)) {
    std::erase_if(avoided, [&](const Cube& conflict) {
      return !conflict.empty() && is_hidden(conflict.back().left);
    });
  }
  for (const Cube& consistent : complement(context, std::move(avoided))) {
    const Trial trial(form);
    if (form.assume(consistent)) {
      cases.push_back(form.cube());
    }
  }
  return eliminate(context, std::move(cases), is_hidden);
}

}  // namespace udl::constraints
