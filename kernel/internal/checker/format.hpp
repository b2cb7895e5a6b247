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
inline constexpr std::string_view format_version = "1";

inline constexpr std::array<std::pair<std::string_view, Kind>, 7> kind_words{{
    {"atom", Kind::Atom},
    {"equal", Kind::Equal},
    {"not", Kind::Not},
    {"and", Kind::And},
    {"or", Kind::Or},
    {"exists", Kind::Exists},
    {"forall", Kind::Forall},
}};

}  // namespace udl::checker
