#include "io/vtk_file.h"

#include "base/threads.h"
#include "io/atomic_file.h"
#include "io/markup.h"

#include <boost/predef/other/endian.h>

#include <algorithm>
#include <cstdint>
#include <memory>
#include <ostream>
#include <vector>

namespace dealieti::internal
{
namespace
{
using VtkBlocks = std::vector<std::vector<unsigned char>>;

std::size_t items_per_block(const VtkItems &items)
{
  return std::max((1U << 17U) / items.size, 1U);
}

/// VTK's layout: the number of blocks, their size, that of the last, each compressed size, data.
std::string join_blocks(const VtkItems &items, const std::size_t n_items, const VtkBlocks &blocks)
{
  const std::size_t per_block = items_per_block(items);
  std::vector<std::uint64_t> sizes = {blocks.size(), per_block * items.size,
                                      (n_items - (blocks.size() - 1) * per_block) * items.size};
  std::size_t n_bytes = 0;
  for (const auto &block : blocks)
    n_bytes += sizes.emplace_back(block.size());
  const auto *header = reinterpret_cast<const unsigned char *>(sizes.data());
  std::string text = to_base64({header, header + sizeof(std::uint64_t) * sizes.size()});
  text.reserve(text.size() + (n_bytes + 2) / 3 * 4);

  // The blocks are one text, which has digits for three bytes at a time.
  std::vector<unsigned char> bytes;
  for (const auto &block : blocks) {
    bytes.insert(bytes.end(), block.begin(), block.end());
    const std::vector<unsigned char> rest(bytes.end() - bytes.size() % 3, bytes.end());
    bytes.resize(bytes.size() - rest.size());
    text += to_base64(bytes);
    bytes = rest;
  }
  return std::move(text) + to_base64(bytes);
}
} // namespace

std::vector<std::string>
encode_vtk_arrays(const std::vector<std::pair<const VtkItems *, std::size_t>> &arrays)
{
  std::vector<VtkBlocks> blocks;
  std::vector<std::pair<std::size_t, std::size_t>> arrays_and_blocks;
  for (const auto &[items, n_items] : arrays) {
    blocks.emplace_back((n_items + items_per_block(*items) - 1) / items_per_block(*items));
    for (std::size_t block = 0; block < blocks.back().size(); ++block)
      arrays_and_blocks.emplace_back(blocks.size() - 1, block);
  }
  WorkList(arrays_and_blocks.size()).run([&](const unsigned int i) {
    const auto [array, block] = arrays_and_blocks[i];
    const VtkItems &items = *arrays[array].first;
    const std::size_t first = block * items_per_block(items);
    const std::size_t n = std::min(items_per_block(items), arrays[array].second - first);
    const std::unique_ptr<unsigned char[]> bytes(new unsigned char[n * items.size]);
    items.fill(first, first + n, bytes.get());
    blocks[array][block] = compress_bytes(bytes.get(), n * items.size, items.repeats);
  });
  std::vector<std::string> texts(arrays.size());
  WorkList(arrays.size()).run([&](const unsigned int i) {
    texts[i] = join_blocks(*arrays[i].first, arrays[i].second, std::exchange(blocks[i], {}));
  });
  return texts;
}

void write_vtk_file(const std::filesystem::path &path, const std::string &type,
                    const std::string &attributes, const std::function<void(std::ostream &)> &body)
{
  write_whole_file(path, [&](std::ostream &out) {
    out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"" << type << R"(" version="1.0" byte_order=")"
        << (BOOST_ENDIAN_BIG_BYTE ? "Big" : "Little")
        << "Endian\" header_type=\"UInt64\" compressor=\"vtkZLibDataCompressor\">\n<" << type
        << attributes << ">\n";
    body(out);
    out << "</" << type << ">\n</VTKFile>\n";
  });
}
} // namespace dealieti::internal
