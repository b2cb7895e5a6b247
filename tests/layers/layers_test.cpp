// The check that the build runs, on small trees of its own.
#include <gmock/gmock.h>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

props::Finished check_include(const std::string& file, const std::string& header) {
  const props::ScratchFolder tree;
  static_cast<void>(tree.write(file, "#include " + header + "\n"));
  return props::run_process({.command = {UDL_CMAKE, "-DROOT=" + tree.path().string(), "-P",
                                         source_path(".cmake/check_layers.cmake")}});
}

TEST(Layers, AnIncludeFromBelowIsAllowed) {
  for (const auto& [file, header] : std::vector<std::pair<std::string, std::string>>{
           {"cli/src/a.cpp", "\"udl/props/b.hpp\""},
           {"cli/src/a.cpp", "<fmt/format.h>"},
           {"props/src/a.cpp", "\"kernel/internal/b.hpp\""},
           {"solver/src/transactions/a.cpp", "\"solver/src/engine/b.hpp\""}}) {
    EXPECT_EQ(check_include(file, header).code, 0) << file << " " << header;
  }
}

TEST(Layers, AnyOtherIsRefusedByName) {
  for (const auto& [file, header] : std::vector<std::pair<std::string, std::string>>{
           {"solver/src/engine/a.cpp", "\"kernel/src/b.hpp\""},
           {"solver/src/engine/a.cpp", "<kernel/src/b.hpp>"},
           {"solver/src/engine/a.cpp", "\"../../../kernel/src/b.hpp\""},
           {"solver/src/engine/a.cpp", "\"solver/src/transactions/b.hpp\""},
           {"solver/src/paper/a.cpp", "\"solver/internal/fixpoint.hpp\""},
           {"solver/internal/a.hpp", "\"solver/src/engine/b.hpp\""},
           {"kernel/include/udl/kernel/a.hpp", "\"kernel/internal/b.hpp\""},
           {"kernel/src/a.cpp", "\"udl/rewrite/b.hpp\""},
           {"cli/src/a.cpp", "\"kernel/internal/b.hpp\""}}) {
    const props::Finished finished = check_include(file, header);
    EXPECT_EQ(finished.code, 1) << file << " " << header;
    EXPECT_THAT(finished.errors, testing::HasSubstr(file));
  }
}

}  // namespace
}  // namespace udl::test
