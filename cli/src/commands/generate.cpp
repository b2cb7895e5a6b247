// udl generate: test cases with their expected results.
#include <fmt/format.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/options.hpp"
#include "cli/src/suite_options.hpp"
#include "kernel/internal/spelling.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::cli {
namespace {

void print_sample_json(const engines::Sample& sample) {
  const Store& store = *sample.subject.store;
  Program program = sample.subject.program;
  program.goals.clear();
  Json json;
  json.open_object().key("name").string(sample.name);
  json.key("program").string(to_string(store, program));
  json.key("goal").string(to_string(store, sample.subject.goal()));
  json.key("variables").terms(store, sample.subject.goal().variables);
  json.key("over").open_array();
  for (const Symbol constant : sample.expected.over) {
    json.string(store.text(constant));
  }
  json.close_array().key("outcome").string(to_string(sample.expected.status));
  json.key("answers").open_array();
  for (const auto& answer : props::spelled(store, sample.expected.answers)) {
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
    const auto suite = suite_.suite(engine_.empty() ? nullptr : &engines::engine_named(engine_));
    const props::Shard shard = suite_.shard();
    const std::uint64_t count = shard.size(suite_.cases());
    const std::size_t threads = threads_.threads();
    for (std::uint64_t done = 0; done < count;) {
      std::vector<engines::Sample> batch(std::min<std::uint64_t>(count - done, 32 * threads));
      props::for_each_position(batch.size(), threads, [&](std::uint64_t position) {
        batch[position] = engines::generate_sample(suite, shard.index(done + position));
        return true;
      });
      for (const engines::Sample& sample : batch) {
        deliver(sample, suite.engine);
      }
      done += batch.size();
      if (folder_) {
        show_progress(fmt::format("{} of {} cases", done, count));
      }
    }
    if (folder_ && !json_) {
      print_line(fmt::format("{} in {}", counted(count, "case"), *folder_));
    }
    return Exit::Done;
  }

 private:
  void deliver(const engines::Sample& sample, const engines::Engine* engine) const {
    if (folder_) {
      auto files = engine != nullptr ? test_files(*engine, sample.name, sample.translation)
                                     : engines::Files{};
      files.emplace(sample.name + ".udl", annotated_program(sample));
      engines::write_files(std::filesystem::path(*folder_) / sample.name, files);
    }
    if (json_) {
      print_sample_json(sample);
    } else if (!folder_) {
      print_line(annotated_program(sample));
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
