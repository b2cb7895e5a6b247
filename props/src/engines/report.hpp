// A failure as a folder that an engine's maintainers can use without udl.
#pragma once

#include <string>

#include "props/src/engines/runner.hpp"
#include "props/src/engines/test_cases.hpp"

namespace udl::engines {

struct JudgedCase {
  TranslatedCase test;
  Judgement judgement;
};

props::Failure failure_of(const Runner& runner, const std::string& version,
                          const props::TestCase& original, const JudgedCase& shrunk,
                          bool is_minimal);

}  // namespace udl::engines
