#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "cli/src/console.hpp"
#include "cli/src/json.hpp"
#include "cli/src/program_options.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/solver/analysis.hpp"

namespace udl::cli {
namespace {

/// Predicates are written `name/arity`.
struct Structure {
  std::vector<std::string> extensional;
  std::vector<std::string> recursive;
  std::vector<std::vector<std::string>> strata;
};

Structure structure_of(const Store& store, const Program& program) {
  const auto predicates = predicates_of(store, program);
  const auto name = [&](Symbol predicate) {
    return fmt::format("{}/{}", store.text(predicate), predicates.at(predicate).arity);
  };
  Structure structure;
  for (const auto& [predicate, shape] : predicates) {
    if (!shape.intensional) {
      structure.extensional.push_back(name(predicate));
    }
  }
  const auto [strata, recursive] = stratify(store, program);
  std::ranges::transform(recursive, std::back_inserter(structure.recursive), name);
  std::ranges::sort(structure.extensional);
  std::ranges::sort(structure.recursive);
  for (const auto& stratum : strata) {
    std::ranges::transform(stratum, std::back_inserter(structure.strata.emplace_back()), name);
  }
  return structure;
}

void print_analysis(const Store& store, const Program& program, const Limits& limits) {
  const auto print_names = [](std::string_view label, const std::vector<std::string>& names) {
    if (!names.empty()) {
      print_line(fmt::format("{}: {}", label, fmt::join(names, ", ")));
    }
  };
  const Structure structure = structure_of(store, program);
  print_names("extensional", structure.extensional);
  for (std::size_t at = 0; at < structure.strata.size(); ++at) {
    print_names(fmt::format("stratum {}", at + 1), structure.strata[at]);
  }
  print_names("recursive", structure.recursive);
  for (const Goal& goal : program.goals) {
    const Admissibility verdict = admissibility(store, program, goal, limits);
    print_line(
        fmt::format("{}admissible: {}", verdict.admissible ? "" : "not ", to_string(store, goal)));
    for (const Diagnostic& reason : verdict.reasons) {
      print_line(to_string(reason));
    }
  }
}

void print_analysis_as_json(const Store& store, const Program& program, const Limits& limits) {
  const Structure structure = structure_of(store, program);
  std::vector<Admissibility> verdicts;
  for (const Goal& goal : program.goals) {
    verdicts.push_back(admissibility(store, program, goal, limits));
  }
  Json json;
  json.open_object().key("extensional").strings(structure.extensional).key("strata").open_array();
  for (const auto& stratum : structure.strata) {
    json.strings(stratum);
  }
  json.close_array().key("recursive").strings(structure.recursive).key("goals").open_array();
  for (std::size_t at = 0; at < verdicts.size(); ++at) {
    json.open_object().key("goal").string(to_string(store, program.goals[at]));
    json.key("admissible").boolean(verdicts[at].admissible).key("reasons").open_array();
    for (const Diagnostic& reason : verdicts[at].reasons) {
      json.string(reason.message);
    }
    json.close_array().close_object();
  }
  json.close_array().close_object();
}

class AnalyzeCommand final : public Command {
 public:
  void declare(Arguments& arguments) override {
    program_.declare(arguments);
    arguments.flag("--json", json_, "One JSON object");
    arguments.flag("--dot", dot_, "Draw the dependencies, for Graphviz");
    limits_.declare(arguments);
  }

  Exit execute() override {
    if (json_ && dot_) {
      throw InputError("choose one of --json and --dot");
    }
    Store store;
    const Program program = program_.load(store);
    if (dot_) {
      print(dependencies_as_dot(store, program));
    } else {
      (json_ ? print_analysis_as_json : print_analysis)(store, program, limits_.limits());
    }
    return Exit::Done;
  }

 private:
  ProgramOptions program_;
  LimitOptions limits_;
  bool json_ = false;
  bool dot_ = false;
};

const Registration<AnalyzeCommand> analyze_command(
    {"analyze", Topic::Programs, "Show the strata, and whether each goal is admissible",
     "udl analyze paper.udl --goal 'not ins_man(X)'"});

}  // namespace
}  // namespace udl::cli
