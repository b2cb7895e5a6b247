// What a test leaves for its user: files, and commands that run them again.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>

namespace udl::props {

/// The text of each file, by its path within a folder.
using Files = std::map<std::string, std::string>;

/// Makes the folders above each file too. Throws InputError if it cannot write one.
void write_files(const std::filesystem::path& folder, const Files& files);

/// The word as a POSIX shell reads it back, quoted only if it must be.
std::string shell_word(std::string_view word);

}  // namespace udl::props
