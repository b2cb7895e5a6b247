#include <udl/solver/database_file.hpp>

#include <iostream>

int main() {
  udl::Store store;
  const udl::Program program = udl::parse_program(store, "todo(wash). todo(cook).");
  const udl::Goal goal = udl::parse_goal(store, "todo(X), -todo(X), +done(X)");
  udl::DatabaseFile database(store, "state.db");
  const udl::Outcome outcome = database.run(program, goal);
  std::cout << outcome.answers.size() << " done\n";
}
