#include "solver/src/storage/file_text.hpp"

#include <algorithm>
#include <atomic>
#include <memory>

#include "kernel/internal/spelling.hpp"
#include "solver/src/storage/disk.hpp"
#include "solver/src/storage/encoding.hpp"

namespace udl::storage {

FileText::FileText(const std::string& path, const Location& asked_at,
                   std::vector<Diagnostic>& warnings, const Team& team)
    : path_(path), bytes_(read_large_file(path, asked_at, team)) {
  start_ = view().starts_with(byte_order_mark) ? byte_order_mark.size() : 0;
  if (needs_decoding(team)) {
    start_ = 0;
    Source undecoded{path, std::string(view())};
    bytes_ = {};
    const std::string text = decode(std::move(undecoded), warnings).text;
    std::ranges::copy(text, bytes_.extend(text.size()));
  }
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

bool FileText::needs_decoding(const Team& team) const {
  const std::vector<std::size_t> bounds = pieces(0, team.size());
  std::atomic<bool> needed = false;
  team.run(bounds.size() - 1, [&](std::size_t piece) {
    if (!is_decoded(view().substr(bounds[piece], bounds[piece + 1] - bounds[piece]))) {
      needed = true;
    }
  });
  return needed;
}

}  // namespace udl::storage
