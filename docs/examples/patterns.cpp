#include <udl/solver/constraints.hpp>

#include <iostream>

int main() {
  udl::Store store;
  const udl::Background values(store, "Method in {get, put, post}, Status in 100..599");
  const udl::Term arms =
      values.parse("Status in 200..299 ; Method = get, Status in {301, 304} ; Status >= 400");
  for (const udl::Term missed : store.disjuncts(values.neg(arms, udl::Disjuncts::Disjoint))) {
    std::cout << "misses " << udl::to_string(store, missed) << '\n';
  }
  std::cout << values.solutions(store.negation(arms)) << " values in all\n";
}
