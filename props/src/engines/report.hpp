// A failure as a folder that an engine's maintainers can use without udl.
#pragma once

#include <string>

#include "props/src/engines/campaign.hpp"

namespace udl::engines {

/// What went wrong, in a few words, such as `crash (signal 11)`.
std::string headline(const Trial& trial);
/// `2 rules and 1 fact`
std::string size_of(const Sample& sample);

/// `report.md`, the engine's input, what was expected and what came, and both programs.
Files bug_report(const Runner& runner, const std::string& version, const Failure& original,
                 const Shrunk& shrunk);

}  // namespace udl::engines
