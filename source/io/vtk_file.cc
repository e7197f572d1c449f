#include "io/vtk_file.h"

#include "base/threads.h"
#include "io/atomic_file.h"
#include "io/markup.h"

#include <boost/predef/other/endian.h>

#include <algorithm>
#include <cstdint>
#include <ostream>

namespace dealieti::internal
{
std::string encode_vtk_array(const std::vector<unsigned char> &bytes)
{
  constexpr std::uint64_t block_size = 1 << 17;
  std::vector<std::vector<unsigned char>> blocks((bytes.size() + block_size - 1) / block_size);
  WorkList(blocks.size()).run([&](const unsigned int i) {
    blocks[i] =
        compress_bytes(&bytes[i * block_size], std::min(block_size, bytes.size() - i * block_size));
  });
  // VTK's layout: the number of blocks, their size, that of the last, each compressed size, data.
  std::vector<std::uint64_t> sizes = {blocks.size(), block_size,
                                      bytes.size() - (blocks.size() - 1) * block_size};
  std::vector<unsigned char> data;
  for (const auto &block : blocks) {
    sizes.push_back(block.size());
    data.insert(data.end(), block.begin(), block.end());
  }
  std::vector<unsigned char> header;
  append_bytes(header, sizes.data(), sizes.size());
  return to_base64(header) + to_base64(data);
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
