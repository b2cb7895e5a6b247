// Tests on real engines, which are skipped where the engine is not on PATH.
#pragma once

#include <gtest/gtest.h>

#include <map>
#include <memory>
#include <string>

#include "props/src/engines/campaign.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::engines {

inline props::Case case_of(std::string_view text) {
  props::Case parsed{std::make_shared<Store>()};
  parsed.program = parse_program(*parsed.store, text);
  return parsed;
}

inline bool is_installed(const std::string& engine) {
  return props::find_program(std::string(engine_named(engine).program)).has_value();
}

class OnEngine : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    if (!is_installed(GetParam())) {
      GTEST_SKIP() << "skipped: " << engine_named(GetParam()).program << " is not on PATH";
    }
  }

  /// Shared, so that all tests together start one server.
  static const Runner& runner() {
    static std::map<std::string, Runner> runners;
    return runners
        .try_emplace(GetParam(), engine_named(GetParam()),
                     RunOptions{.time_limit = std::chrono::minutes(5)})
        .first->second;
  }

  static std::string describe(const Findings& findings) {
    std::string text;
    for (const auto& [sample, trial] : findings.failures) {
      text += sample.name + ": " + to_string(trial.verdict) + "\n" +
              sample.translation.text.substr(0, 3000) + "missing:\n" + text_of(trial.missing) +
              "extra:\n" + text_of(trial.extra) + trial.run.errors;
    }
    return text;
  }

  static void expect_agreement(const std::string& program) {
    EXPECT_EQ(describe(compare_program(runner(), case_of(program), {})), "") << program;
  }
};

inline std::string engine_label(const testing::TestParamInfo<std::string>& info) {
  return info.param;
}

}  // namespace udl::engines
