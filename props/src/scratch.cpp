// The files and folders that other programs are found in and work in.
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "props/src/process.hpp"
#include "udl/kernel/error.hpp"
#include "udl/props/files.hpp"

namespace udl::props {
namespace {

[[noreturn]] void fail_to_write(const std::filesystem::path& path, int error) {
  throw InputError("cannot write " + path.string() + ": " + std::generic_category().message(error));
}

std::optional<std::filesystem::path> as_program(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error) && access(path.c_str(), X_OK) == 0) {
    return std::filesystem::absolute(path);
  }
  return std::nullopt;
}

}  // namespace

std::optional<std::filesystem::path> find_program(const std::string& name) {
  if (name.find('/') != std::string::npos) {
    return as_program(name);
  }
  const char* const variable = std::getenv("PATH");
  std::string_view folders = variable != nullptr ? variable : "/usr/bin:/bin";
  while (!folders.empty()) {
    const std::string_view folder = folders.substr(0, folders.find(':'));
    if (auto found = as_program(std::filesystem::path(folder) / name)) {
      return found;
    }
    folders.remove_prefix(std::min(folders.size(), folder.size() + 1));
  }
  return std::nullopt;
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  std::error_code error;
  if (path.has_parent_path()) {
    std::filesystem::create_directories(path.parent_path(), error);
  }
  std::FILE* const file = error ? nullptr : std::fopen(path.c_str(), "wbe");
  if (file == nullptr) {
    fail_to_write(path, error ? error.value() : errno);
  }
  const bool whole = text.empty() || std::fwrite(text.data(), 1, text.size(), file) == text.size();
  if (std::fclose(file) != 0 || !whole) {
    fail_to_write(path, errno);
  }
}

void write_files(const std::filesystem::path& folder, const Files& files) {
  for (const auto& [name, text] : files) {
    write_file(folder / name, text);
  }
}

std::string shell_word(std::string_view word) {
  constexpr std::string_view plain =
      "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-./:=";
  if (!word.empty() && word.find_first_not_of(plain) == std::string_view::npos) {
    return std::string(word);
  }
  std::string text = "'";
  for (const char character : word) {
    text += character == '\'' ? "'\\''" : std::string(1, character);
  }
  return text + "'";
}

ScratchFolder::ScratchFolder() {
  const char* const parent = std::getenv("TMPDIR");
  std::string name = parent != nullptr && *parent != '\0' ? parent : "/tmp";
  name += "/udl-XXXXXX";
  if (mkdtemp(name.data()) == nullptr) {
    fail_to_write(name, errno);
  }
  path_ = std::filesystem::absolute(name);
}

ScratchFolder::~ScratchFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string ScratchFolder::write(const std::filesystem::path& name, std::string_view text) const {
  const std::filesystem::path file = path_ / name;
  write_file(file, text);
  return file.string();
}

}  // namespace udl::props
