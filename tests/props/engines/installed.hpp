// Tests on real engines, which are skipped where the engine is not on PATH.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <string>

#include "props/src/engines/target.hpp"
#include "udl/kernel/syntax.hpp"
#include "udl/props/diff.hpp"
#include "udl/props/export.hpp"

namespace udl::engines {

inline props::Case case_of(std::string_view text) {
  props::Case parsed{std::make_shared<Store>()};
  parsed.program = parse_program(*parsed.store, text);
  return parsed;
}

inline std::string exported(const std::string& engine, const std::string& text,
                            const std::vector<std::string>& parts = {}) {
  const auto parsed = case_of(text);
  return props::export_program(*parsed.store, parsed.program, engine, {.parts = parts}).text;
}

inline bool is_installed(const std::string& engine) {
  return props::find_program(std::string(target_named(engine).program)).has_value();
}

/// Z3 4.13.3 reads each name in a `.datalog` file as a number, and so refuses every such file.
inline bool z3_reads_datalog() {
  const props::ScratchFolder folder;
  const std::string file = folder.write("e.datalog", "C 1\n\ne(x: C) printtuples\n\ne(0).\n");
  return props::run_process({.command = {"z3", file}}).output.starts_with("Tuples in e");
}

class OnEngine : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (!is_installed(GetParam())) {
      GTEST_SKIP() << "skipped: " << target_named(GetParam()).program << " is not on PATH";
    }
    if (GetParam() == "z3" && !z3_reads_datalog()) {
      GTEST_SKIP() << "skipped: this Z3 reads no .datalog file";
    }
  }

  /// Shared, so that all tests together start one server.
  static const props::Engine& engine() {
    static std::map<std::string, props::Engine> engines;
    if (!engines.contains(GetParam())) {
      engines.emplace(GetParam(), props::Engine::installed(
                                      GetParam(), {.time_limit = std::chrono::minutes(5)}));
    }
    return engines.at(GetParam());
  }

  static std::string describe(const props::DiffResult& result) {
    return result.failures.empty() ? "" : result.failures[0].report.at("report.md");
  }

  static void expect_agreement(const std::string& program) {
    const auto parsed = case_of(program);
    EXPECT_EQ(describe(engine().diff(*parsed.store, parsed.program)), "") << program;
  }
};

inline std::string engine_label(const testing::TestParamInfo<std::string>& info) {
  return info.param;
}

}  // namespace udl::engines
