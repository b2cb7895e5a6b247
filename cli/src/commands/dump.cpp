#include <string>
#include <vector>

#include "cli/src/console.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/results.hpp"

namespace udl::cli {
namespace {

class DumpCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.list("PREDICATE", predicates_, "The predicates to print (default: all)");
    database_.declare(arguments);
    format_.declare(arguments);
    limits_.declare(arguments);
  }

  Exit execute() override {
    Store store;
    auto database = database_.open(store);
    if (!database) {
      throw InputError("name the database: udl dump --db FILE");
    }
    std::vector<Diagnostic> warnings;
    Database facts = database->dump(predicates_, &warnings, limits_.limits());
    report(warnings);
    // A user's table may hold a fact twice, and a count should not.
    if (format_.count) {
      for (auto& [predicate, rows] : facts) {
        rows = sorted(store, rows);
      }
    }
    print_facts(store, facts, format_);
    return Exit::Done;
  }

 private:
  std::vector<std::string> predicates_;
  DatabaseFileOptions database_;
  ResultFormat format_;
  LimitOptions limits_;
};

const Registration<DumpCommand> dump_command({"dump", Topic::Programs,
                                              "Print the state in a database as facts",
                                              "udl dump --db state.db"});

}  // namespace
}  // namespace udl::cli
