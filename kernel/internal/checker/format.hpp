// The words of the certificate format, for its reader and its writer.
#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "udl/kernel/term.hpp"

namespace udl::checker {

/// The first line is these three words: what the file is, its kind, and the kind's version.
inline constexpr std::string_view format_name = "udl-certificate";
inline constexpr std::string_view format_kind = "equivalence";
inline constexpr std::string_view plain_version = "1";
/// Adds the line `given`, and the words `in` and `set`.
inline constexpr std::string_view version_with_sets = "2";

inline constexpr std::array<std::pair<std::string_view, Kind>, 9> kind_words{{
    {"atom", Kind::Atom},
    {"equal", Kind::Equal},
    {"not", Kind::Not},
    {"and", Kind::And},
    {"or", Kind::Or},
    {"exists", Kind::Exists},
    {"forall", Kind::Forall},
    {"in", Kind::In},
    {"set", Kind::Set},
}};

}  // namespace udl::checker
