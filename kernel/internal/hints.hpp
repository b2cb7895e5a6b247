// What to write in place of the syntax of Soufflé, clingo and Prolog.
#pragma once

#include <string_view>

namespace udl {

/// For a directive, an aggregate, a sign or a built-in predicate such as `dif/2`. Empty if none.
std::string_view hint_for(std::string_view foreign);

}  // namespace udl
