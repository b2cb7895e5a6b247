// udl generate: test cases with their expected results.
#include <fmt/format.h>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/options.hpp"
#include "cli/src/suite_options.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

void print_test_json(const props::TestCase& test) {
  const Store& store = *test.subject.store;
  Program program = test.subject.program;
  program.goals.clear();
  Json json;
  json.open_object().key("name").string(test.name);
  json.key("program").string(to_string(store, program));
  json.key("goal").string(to_string(store, test.subject.goal()));
  json.key("variables").terms(store, test.subject.goal().variables);
  json.key("over").open_array();
  for (const Symbol constant : test.expected.over) {
    json.string(store.text(constant));
  }
  json.close_array().key("outcome").string(to_string(test.expected.status));
  json.key("answers").open_array();
  for (const auto& answer : props::spelled(store, test.expected.answers)) {
    json.open_array().strings(answer.values).strings(answer.updates).close_array();
  }
  json.close_array().close_object();
}

class GenerateCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    arguments.option("--out DIR", folder_, "Write each case to a folder of its own in DIR");
    declare_engine(arguments, "--to", engine_, "Make cases that this engine runs as they are");
    arguments.flag("--json", json_, "Print one JSON object for each case");
    suite_.declare(arguments);
    threads_.declare(arguments);
  }

  Exit execute() override {
    if (!engine_.empty() && !folder_ && !json_) {
      throw InputError("--to makes a folder for each case; say where with --out DIR");
    }
    const props::Suite suite = suite_.suite();
    props::GenerateOptions options{.engine = engine_, .threads = threads_.threads()};
    if (folder_) {
      options.limits.progress = show_progress;
    }
    generate_tests(suite, [&](const props::TestCase& test) { deliver(test); }, options);
    if (folder_ && !json_) {
      print_line(fmt::format("{} in {}", counted(suite.shard.size(suite.cases), "case"), *folder_));
    }
    return Exit::Done;
  }

 private:
  void deliver(const props::TestCase& test) const {
    if (folder_) {
      props::write_files(std::filesystem::path(*folder_) / test.name, test.files);
    }
    if (json_) {
      print_test_json(test);
    } else if (!folder_) {
      print_line(test.files.at(test.name + ".udl"));
    }
  }

  SuiteOptions suite_;
  ThreadOptions threads_;
  std::optional<std::string> folder_;
  std::string engine_;
  bool json_ = false;
};

const Registration<GenerateCommand> generate_command(
    {"generate", Topic::Engines, "Make test cases with their expected results",
     "udl generate --cases 500 --to souffle --out tests"});

}  // namespace
}  // namespace udl::cli
