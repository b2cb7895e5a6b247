#include <udl/solver/database_file.hpp>
#include <udl/solver/workspace.hpp>

#include <iostream>

int main() {
  udl::Store store;
  const udl::Program program = udl::parse_program(store, "todo(wash). todo(cook).");
  const udl::Goal goal = udl::parse_goal(store, "todo(X), -todo(X), +done(X)");
  udl::DatabaseFile database(store, "state.db");
  udl::Workspace workspace(store, program, database);
  const udl::Outcome outcome = workspace.run(goal);
  std::cout << outcome.answers.size() << " done\n";
}
