#include "report/png_image.h"

#include "io/markup.h"

#include <zlib.h>

#include <cmath>

namespace dealieti::internal
{
namespace
{
using Bytes = std::vector<unsigned char>;

void append_number(Bytes &bytes, const unsigned long number)
{
  for (const int shift : {24, 16, 8, 0})
    bytes.push_back(number >> shift);
}

void append_chunk(Bytes &file, const std::string &type, const Bytes &data)
{
  append_number(file, data.size());
  const std::size_t start = file.size();
  file.insert(file.end(), type.begin(), type.end());
  file.insert(file.end(), data.begin(), data.end());
  append_number(file, crc32(0, &file[start], file.size() - start));
}
} // namespace

Color blend(const Color &from, const Color &to, const double share)
{
  Color result;
  for (unsigned int c = 0; c < 3; ++c)
    result[c] = std::lround(from[c] + share * (to[c] - from[c]));
  return result;
}

std::string to_css(const Color &color)
{
  std::string text = "#";
  for (const unsigned char part : color)
    for (const int digit : {part / 16, part % 16})
      text += "0123456789abcdef"[digit];
  return text;
}

std::string PngImage::to_address() const
{
  Bytes header;
  append_number(header, width);
  append_number(header, height);
  header.insert(header.end(), {8, 3, 0, 0, 0}); // Eight bits a pixel, from a palette.
  Bytes colors;
  for (const Color &color : palette)
    colors.insert(colors.end(), color.begin(), color.end());
  Bytes rows;
  rows.reserve(pixels.size() + height);
  for (auto row = pixels.begin(); row != pixels.end(); row += width) {
    rows.push_back(0); // No filter.
    rows.insert(rows.end(), row, row + width);
  }

  Bytes file = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
  append_chunk(file, "IHDR", header);
  append_chunk(file, "PLTE", colors);
  append_chunk(file, "tRNS", {0});
  append_chunk(file, "IDAT", compress_bytes(rows.data(), rows.size(), 4));
  append_chunk(file, "IEND", {});
  return "data:image/png;base64," + to_base64(file);
}
} // namespace dealieti::internal
