// The gzip format (RFC 1952), through zlib.
#pragma once

#include <string>
#include <string_view>

#include "kernel/internal/buffer.hpp"
#include "udl/kernel/limits.hpp"

namespace udl::storage {

/// Whether the name ends in `.gz`, in any case.
bool is_named_gzip(std::string_view path);
/// By the first bytes. Only for a file that is too short to have them does the name decide.
bool is_gzip(std::string_view path, std::string_view bytes);

/// Throws InputError unless the bytes are whole and their checksums right.
Buffer<char> gunzip(const std::string& path, std::string_view bytes, const Limits& limits);
std::string gzip(std::string_view bytes);

}  // namespace udl::storage
