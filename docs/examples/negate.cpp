#include <udl/solver/constraints.hpp>

#include <iostream>

int main() {
  udl::Store store;
  const udl::Term pair = udl::parse_formula(store, "X = 2, Y = 3");
  for (const udl::Term disjunct : store.disjuncts(udl::neg(store, pair))) {
    std::cout << udl::to_string(store, disjunct) << '\n';
  }
}
