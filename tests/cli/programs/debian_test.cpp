#include <gtest/gtest.h>

#include "tests/support/command_line.hpp"

namespace udl::test {
namespace {

TEST(DebianExample, InstallsFromAPackageIndex) {
  const props::ScratchFolder folder;
  const std::string index = folder.write("Packages", R"(Package: gimp
Depends: libgtk2.0 (>= 2) | other, python3:any
Conflicts: old (<< 1), paint, gimp

Package: libgtk2.0
Priority: required
Pre-Depends: libc++1
)");
  const std::string facts = folder.path() / "facts";
  ASSERT_EQ(
      props::run_process({.command = {source_path("docs/examples/debian-facts"), facts, index}})
          .code,
      0);
  EXPECT_EQ(run_udl({"run", source_path("docs/examples/debian.udl"), "--facts", facts, "--goal",
                     "install(gimp)", "--goal", "not needs(gimp, Q)"})
                .output,
            R"(?- install(gimp).
  true
  insert installed(gimp)
  insert installed("libc++1")
  insert installed("libgtk2.0")
  insert installed(python3)
  delete installed(paint)
commit: 1 answer, 4 insertions, 1 deletion
?- not needs(gimp, Q).
  Q != "libc++1", Q != "libgtk2.0", Q != python3
commit: 1 answer, 0 insertions, 0 deletions
)");
}

}  // namespace
}  // namespace udl::test
