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
void write_vtk_array(std::ostream &out, const VtkItems &items, const std::size_t n_items)
{
  const std::size_t per_block = std::max((1U << 17U) / items.size, 1U);
  std::vector<std::vector<unsigned char>> blocks((n_items + per_block - 1) / per_block);
  WorkList(blocks.size()).run([&](const unsigned int i) {
    const std::size_t n = std::min(per_block, n_items - i * per_block);
    const std::unique_ptr<unsigned char[]> bytes(new unsigned char[n * items.size]);
    items.fill(i * per_block, i * per_block + n, bytes.get());
    blocks[i] = compress_bytes(bytes.get(), n * items.size, items.repeats);
  });

  // VTK's layout: the number of blocks, their size, that of the last, each compressed size, data.
  std::vector<std::uint64_t> sizes = {blocks.size(), per_block * items.size,
                                      (n_items - (blocks.size() - 1) * per_block) * items.size};
  for (const auto &block : blocks)
    sizes.push_back(block.size());
  const auto *header = reinterpret_cast<const unsigned char *>(sizes.data());
  out << to_base64({header, header + sizeof(std::uint64_t) * sizes.size()});

  // The blocks are one text, which has digits for three bytes at a time.
  std::vector<unsigned char> bytes;
  for (const auto &block : blocks) {
    bytes.insert(bytes.end(), block.begin(), block.end());
    const std::vector<unsigned char> rest(bytes.end() - bytes.size() % 3, bytes.end());
    bytes.resize(bytes.size() - rest.size());
    out << to_base64(bytes);
    bytes = rest;
  }
  out << to_base64(bytes);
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
