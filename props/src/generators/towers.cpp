#include "props/src/generators/towers.hpp"

#include <fmt/format.h>

#include <array>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "props/src/generators/random.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props::generators {
namespace {

class Tower {
 public:
  Tower(std::uint64_t seed, std::uint64_t index) : random_(seed, index, 0) {
    has_states_ = random_.chance(30);
    for (const Floor& floor : floors_) {
      for (std::size_t facts = random_.between(1, 5); facts > 0; --facts) {
        text_ += call(floor, {}) + ". ";
      }
    }
    const bool has_star = random_.chance(20);
    if (has_star) {
      add_closure_of_star();
    }
    for (std::size_t floors = random_.between(3, 5); floors > 0; --floors) {
      add_floor();
    }
    text_ += fmt::format("\n?- {}{}.", call(floors_.back(), {"A", "A", "B"}),
                         has_star ? ", t(_C, _D)" : "");
  }

  [[nodiscard]] const std::string& text() const { return text_; }

 private:
  struct Floor {
    std::string name;
    std::size_t arity;
  };
  using Names = std::vector<std::string>;

  std::string constant() { return random_.pick(std::array{"a", "b", "c", "d"}); }

  std::string call(const Floor& floor, const Names& variables) {
    const auto any = [&] {
      return variables.empty() || random_.chance(20) ? constant() : random_.pick(variables);
    };
    std::array arguments{any(), any()};
    if (floor.arity == 1) {
      return fmt::format("{}({})", floor.name, arguments[0]);
    }
    if (random_.chance(50)) {
      const std::size_t place = random_.below(2);
      arguments[place] = constant();
    }
    return fmt::format("{}({}, {})", floor.name, arguments[0], arguments[1]);
  }

  /// Perhaps a negation, mostly of the floor below, and seldom an update.
  std::string extras(Names variables, std::size_t percent) {
    std::string text;
    if (random_.chance(10)) {
      text += random_.chance(50) ? ", +u(" : ", -u(";
      text += random_.pick(variables) + ")";
    }
    while (has_states_ && random_.chance(40)) {
      text += random_.chance(50) ? ", +" : ", -";
      text += call({"s", 2}, variables);
    }
    if (!random_.chance(percent)) {
      return text;
    }
    if (random_.chance(50)) {
      text += ", n(W)";
      variables.insert(variables.end(), 2, "W");
    }
    const Floor negated = random_.chance(65) ? floors_.back() : random_.pick(floors_);
    return text + ", not " + call(negated, variables);
  }

  void add_rule(const std::string& start, const Names& variables, std::size_t percent) {
    text_ += "\n" + start + extras(variables, percent) + ".";
  }

  /// Edges that all share one end, so that the closure's sets are far larger on one side.
  void add_closure_of_star() {
    const bool inwards = random_.chance(50);
    const std::string centre = constant();
    for (const std::string_view end : {"a", "b", "c", "d", "g", "h", "i", "j"}) {
      // The labels make enough rows for the core to sample them, out of few constants.
      for (const std::string_view label : {"a", "b", "c", "d"}) {
        text_ += inwards ? fmt::format("star({}, {}, {}). ", end, centre, label)
                         : fmt::format("star({}, {}, {}). ", centre, end, label);
      }
    }
    text_ += "\nt(X, Z) :- star(X, Z, _). t(X, Z) :- ";
    text_ += inwards ? "star(X, Y, _), t(Y, Z)." : "t(X, Y), star(Y, Z, _).";
    floors_.push_back({"t", 2});
  }

  void add_floor() {
    const std::string name = fmt::format("p{}", floors_.size());
    Floor edge = random_.pick(floors_);
    while (edge.arity != 2) {
      edge = random_.pick(floors_);
    }
    const auto over = [&](const char* pattern) {
      return fmt::format(fmt::runtime(pattern), name, edge.name);
    };
    const std::size_t shape = random_.weighted({25, 20, 25, 30});
    if (shape < 2) {
      add_rule(over("{0}(X, Z) :- {1}(X, Z)"), {"X", "Z"}, 30);
    }
    if (shape == 0) {
      add_rule(over("{0}(X, Z) :- {1}(X, Y), {0}(Y, Z)"), {"X", "Y"}, 40);
    } else if (shape == 1) {
      add_rule(over("{0}(X, Z) :- {0}(X, Y), {1}(Y, Z)"), {"Y", "Z"}, 60);
    } else if (shape == 2) {
      add_rule(over(random_.pick(std::array{"{0}(X) :- true", "{0}(X) :- {1}(_, X)"})), {"X"}, 100);
    } else {
      text_ += fmt::format("\n{}(X) :- X = {}.", name, constant());
      add_rule(over("{0}(Y) :- {0}(X), {1}(X, Y)"), {"Y"}, 100);
    }
    floors_.push_back({name, shape < 2 ? 2U : 1U});
  }

  Random random_;
  std::vector<Floor> floors_{{"e", 2}, {"f", 2}, {"n", 1}};
  /// Whether rules update a predicate of two arguments, often with a constant or a repeat.
  bool has_states_ = false;
  std::string text_;
};

}  // namespace

Case tower(std::uint64_t seed, std::uint64_t index) {
  Case made{std::make_shared<Store>()};
  made.program = parse_program(*made.store, Tower(seed, index).text());
  return made;
}

}  // namespace udl::props::generators
