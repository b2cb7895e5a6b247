#include "solver/src/storage/file_text.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/encoding.hpp"
#include "solver/src/storage/gzip.hpp"

namespace udl::storage {

FileText::FileText(std::string path, Buffer<char> bytes, const std::string& encoding,
                   const Limits& limits, std::vector<Diagnostic>& warnings, std::size_t threads)
    : path_(std::move(path)), bytes_(std::move(bytes)) {
  if (is_gzip(path_, view())) {
    bytes_ = gunzip(path_, view(), limits);
  }
  const Decoded decoded = decode(path_, bytes_, encoding, warnings, threads);
  start_ = decoded.start;
  ambiguous_ = decoded.ambiguous;
}

Location FileText::at(std::size_t offset) const {
  return {std::make_shared<const Source>(Source{path_, std::string(view())}), offset};
}

std::vector<std::size_t> FileText::pieces(std::size_t start, std::size_t most) const {
  const std::string_view text = view();
  const std::size_t count = piece_count(text.size(), most);
  std::vector<std::size_t> bounds{start};
  for (std::size_t piece = 1; piece < count; ++piece) {
    const std::size_t from = std::max(bounds.back(), text.size() / count * piece);
    bounds.push_back(std::min(text.find('\n', from), text.size()));
  }
  bounds.push_back(text.size());
  return bounds;
}

}  // namespace udl::storage
