// udl export: a program in another engine's language.
#include "udl/props/export.hpp"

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
    arguments.list("--part NAME", parts_,
                   "For SQL, only `facts`, `indexes`, `rules` or `goals`; may repeat");
    arguments.flag("--json", json_, "One JSON object");
    limits_.declare(arguments);
  }

  Exit execute() override {
    require_engine("--to", engine_);
    Store store;
    const Limits limits = limits_.limits();
    const Program program = program_.load(store, limits);
    const auto exported = props::export_program(store, program, engine_, {parts_, limits});
    report(exported.warnings);
    if (json_) {
      Json json;
      json.open_object().key("engine").string(engine_);
      json.key("program").string(exported.text).close_object();
    } else {
      print(exported.text);
    }
    return Exit::Done;
  }

 private:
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
