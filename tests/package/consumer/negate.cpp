#include <udl/solver/constraints.hpp>

#include <iostream>

int main() {
  udl::Store store;
  const udl::Term constraint = udl::parse_formula(store, "X = 2, Y = 3");
  std::cout << udl::to_string(store, udl::neg(store, constraint)) << '\n';
}
