// udl export: a program in another engine's language.
#include <algorithm>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "cli/src/suite_options.hpp"

namespace udl::cli {
namespace {

class ExportCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    declare_engine(arguments, "--to", engine_, "The engine to write for");
    arguments.list("--part NAME", parts_, "For SQL, only `facts`, `rules` or `goals`; may repeat");
    arguments.flag("--json", json_, "One JSON object");
    limits_.declare(arguments);
  }

  Exit execute() override {
    const engines::Engine& engine = required_engine("--to", engine_);
    const engines::SqlParts parts = parts_for(engine);
    Store store;
    const Limits limits = limits_.limits();
    const Program program = program_.load(store, limits);
    const auto translation = engine.translate({store, program, limits, parts});
    report(translation.warnings);
    if (json_) {
      Json json;
      json.open_object().key("engine").string(engine.name);
      json.key("program").string(translation.text).close_object();
    } else {
      print(translation.text);
    }
    return Exit::Done;
  }

 private:
  [[nodiscard]] engines::SqlParts parts_for(const engines::Engine& engine) const {
    if (parts_.empty()) {
      return {};
    }
    if (!engine.is_sql) {
      throw InputError("--part is for --to sqlite and --to postgres");
    }
    const auto count = [&](const char* part) { return std::ranges::count(parts_, part); };
    if (count("facts") + count("rules") + count("goals") != std::ssize(parts_)) {
      throw InputError("--part takes `facts`, `rules` or `goals`");
    }
    return {count("facts") > 0, count("rules") > 0, count("goals") > 0};
  }

  ProgramOptions program_;
  LimitOptions limits_;
  std::string engine_;
  std::vector<std::string> parts_;
  bool json_ = false;
};

const Registration<ExportCommand> export_command({"export", Topic::Engines,
                                                  "Write a program in another engine's language",
                                                  "udl export staff.udl --to sqlite | sqlite3"});

}  // namespace
}  // namespace udl::cli
