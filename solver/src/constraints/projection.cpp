#include "solver/src/constraints/projection.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "solver/src/constraints/point.hpp"

namespace udl::constraints {
namespace {

class Eliminator {
 public:
  Eliminator(const Context& context, const IsHidden& is_hidden)
      : context_(context), is_hidden_(is_hidden), constants_(context.universe().constants()) {}

  Cubes run(Cubes cubes) && {
    for (Cube& cube : cubes) {
      pending_.push_back(std::move(cube));
      while (!pending_.empty()) {
        context_.tick();
        Cube next = std::move(pending_.back());
        pending_.pop_back();
        reduce(std::move(next));
      }
    }
    drop_repeats(done_);
    return std::move(done_);
  }

 private:
  [[nodiscard]] bool hidden(Term term) const { return is_variable(term) && is_hidden_(term); }
  [[nodiscard]] bool has_hidden(const Literal& literal) const {
    return hidden(literal.left) || hidden(literal.right);
  }

  void reduce(Cube cube) {
    substitute_equals(cube);
    std::optional<Term> crowded;
    if (constants_.empty()) {
      std::erase_if(cube, [&](const Literal& literal) { return has_hidden(literal); });
    } else if ((crowded = drop_those_with_room(cube))) {
      if (!is_solvable(context_, cube)) {
        return;
      }
      drop_unconnected(cube);
      crowded = drop_those_with_room(cube);
    }
    if (crowded) {
      split_on(*crowded, std::move(cube));
    } else {
      context_.check_size(size_ += cube.size());
      done_.push_back(std::move(cube));
    }
  }

  /// Leaves hidden variables only in disequalities: a class with a visible member goes by that.
  void substitute_equals(Cube& cube) const {
    std::map<Term, Term> name_of;
    for (const Literal& literal : cube) {
      if (literal.equal && hidden(literal.right) && !hidden(literal.left)) {
        name_of.try_emplace(literal.right, literal.left);
      }
    }
    const auto renamed = [&](Term term) {
      const auto found = name_of.find(term);
      return found == name_of.end() ? term : found->second;
    };
    for (Literal& literal : cube) {
      literal = oriented(renamed(literal.left), renamed(literal.right), literal.equal);
    }
    std::erase_if(cube, [&](const Literal& literal) {
      return literal.equal && (literal.left == literal.right || has_hidden(literal));
    });
    if (!name_of.empty()) {
      sort_literals(cube);
    }
  }

  /// Drops each hidden variable that has fewer disequalities than the universe has constants.
  /// Gives the one with the fewest among those that are left.
  std::optional<Term> drop_those_with_room(Cube& cube) const {
    while (true) {
      context_.tick();
      std::map<Term, std::size_t> degrees;
      for (const Literal& literal : cube) {
        for (const Term side : {literal.left, literal.right}) {
          if (hidden(side)) {
            ++degrees[side];
          }
        }
      }
      if (degrees.empty()) {
        return std::nullopt;
      }
      const auto has_room = [&](Term side) {
        return hidden(side) && degrees.at(side) < constants_.size();
      };
      if (std::erase_if(cube, [&](const Literal& literal) {
            return has_room(literal.left) || has_room(literal.right);
          }) == 0) {
        const auto fewer = [](const auto& a, const auto& b) { return a.second < b.second; };
        return std::min_element(degrees.begin(), degrees.end(), fewer)->first;
      }
    }
  }

  /// In a solvable cube, literals that no chain links to a visible variable say nothing.
  void drop_unconnected(Cube& cube) const {
    Cubes literals;
    for (const Literal& literal : std::exchange(cube, {})) {
      literals.push_back({literal});
    }
    for (const Cubes& part : independent_parts(std::move(literals))) {
      const std::vector<Term> variables = variables_of(part);
      if (!std::all_of(variables.begin(), variables.end(), is_hidden_)) {
        std::for_each(part.begin(), part.end(), [&](const Cube& one) { cube.push_back(one[0]); });
      }
    }
    sort_literals(cube);
  }

  /// The variable has a value unless its neighbours take up the whole universe.
  void split_on(Term variable, Cube cube) {
    std::vector<Term> neighbours;
    std::erase_if(cube, [&](const Literal& literal) {
      const bool mentions = literal.left == variable || literal.right == variable;
      if (mentions) {
        neighbours.push_back(literal.left == variable ? literal.right : literal.left);
      }
      return mentions;
    });
    std::sort(neighbours.begin(), neighbours.end());
    const std::span variables(neighbours.begin(),
                              std::find_if(neighbours.begin(), neighbours.end(), is_constant));

    if (neighbours.size() == constants_.size() && neighbours.size() <= 2 * variables.size()) {
      // As many neighbours as constants: two of them must be equal.
      for (std::size_t i = 0; i < variables.size(); ++i) {
        for (std::size_t j = i + 1; j < neighbours.size(); ++j) {
          add_case(cube, {oriented(neighbours[i], neighbours[j], true)});
        }
      }
      return;
    }
    for (const Symbol symbol : constants_) {
      if (!std::binary_search(neighbours.begin(), neighbours.end(), as_constant(symbol))) {
        Cube avoided;
        for (const Term neighbour : variables) {
          avoided.push_back({neighbour, as_constant(symbol), false});
        }
        add_case(cube, std::move(avoided));
      }
    }
  }

  void add_case(const Cube& rest, Cube literals) {
    literals.insert(literals.end(), rest.begin(), rest.end());
    if (auto cube = solved(literals); cube && seen_.insert(*cube).second) {
      context_.check_size(size_ += cube->size());
      pending_.push_back(std::move(*cube));
    }
  }

  const Context& context_;
  const IsHidden& is_hidden_;
  std::span<const Symbol> constants_;
  Cubes pending_;
  std::set<Cube> seen_;
  Cubes done_;
  std::size_t size_ = 0;
};

}  // namespace

Cubes eliminate(const Context& context, Cubes cubes, const IsHidden& is_hidden) {
  return Eliminator(context, is_hidden).run(std::move(cubes));
}

}  // namespace udl::constraints
