#include "props/src/generators/arbitrary.hpp"

#include <rapidcheck/seq/Create.h>
#include <rapidcheck/seq/Transform.h>
#include <rapidcheck/shrinkable/Create.h>
#include <rapidcheck/shrinkable/Operations.h>

#include <ostream>

#include "props/src/generators/growth.hpp"
#include "props/src/generators/simplifications.hpp"
#include "udl/kernel/syntax.hpp"

namespace udl::props {
namespace {

rc::Seq<Case> simpler_cases(const Case& original) {
  return rc::seq::mapMaybe(rc::seq::fromContainer(generators::simplifications(original)),
                           [](const generators::Simplification& simplify) {
                             std::optional<Case> simpler = simplify();
                             return simpler ? rc::Maybe<Case>(std::move(*simpler)) : rc::Nothing;
                           });
}

rc::Shrinkable<Case> shrinkable(Case original) {
  return rc::shrinkable::shrinkRecur(std::move(original), &simpler_cases);
}

}  // namespace

rc::Gen<Case> arbitrary_cases(const CaseOptions& options) {
  return [options](const rc::Random& source, int /*size*/) {
    Random random(source);
    return shrinkable(generators::grow_case(options, random));
  };
}

Case generate_case(const CaseOptions& options, std::uint64_t seed, std::uint64_t index) {
  return arbitrary_cases(options)(Random(seed, index, 0).source()).value();
}

Case shrink(const Case& failing, const std::function<bool(const Case&)>& fails) {
  return rc::shrinkable::findLocalMin(shrinkable(failing), fails).first;
}

std::ostream& operator<<(std::ostream& out, const Case& shown) {
  return out << to_string(*shown.store, shown.program);
}

}  // namespace udl::props
