#include "report/png_image.h"

#include "io/deflate.h"
#include "io/markup.h"

#include <zlib.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string_view>

namespace dealieti::internal
{
namespace
{
using PngBytes = std::vector<unsigned char>;

void append_big_endian(PngBytes &bytes, const std::uint32_t number)
{
  for (const unsigned int shift : {24, 16, 8, 0})
    bytes.push_back(number >> shift & 0xFFU);
}

void append_png_chunk(PngBytes &file, const std::string_view type, const PngBytes &data)
{
  append_big_endian(file, data.size());
  const std::size_t start = file.size();
  file.insert(file.end(), type.begin(), type.end());
  file.insert(file.end(), data.begin(), data.end());
  append_big_endian(file, crc32_z(0, &file[start], file.size() - start));
}

/// Red, green, blue and opacity, of pixels that start as transparent.
void shade_line(const PngImage &image, const std::size_t first, unsigned char *line)
{
  for (std::size_t i = first; i < first + image.width; ++i, line += 4)
    if (image.pixels[i] != 0) {
      const Color color = image.palette[image.pixels[i]];
      const unsigned int light = 65536 * image.light[i];
      for (unsigned int c = 0; c < 3; ++c)
        line[c] = (color[c] * light + 32768) >> 16U;
      line[3] = 255;
    }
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
  // Shading needs more colours than a palette has. Each line starts with a 0 for "no filter".
  const bool is_shaded = !light.empty();
  const unsigned int per_pixel = is_shaded ? 4 : 1;
  const unsigned int per_line = 1 + per_pixel * width;
  PngBytes lines(std::size_t{per_line} * height);
  for (std::size_t j = 0; j < height; ++j)
    if (is_shaded)
      shade_line(*this, j * width, &lines[j * per_line + 1]);
    else
      std::copy_n(&pixels[j * width], width, &lines[j * per_line + 1]);

  PngBytes file = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1A, '\n'};
  PngBytes header;
  append_big_endian(header, width);
  append_big_endian(header, height);
  const unsigned char color_type = is_shaded ? 6 : 3;
  header.insert(header.end(), {8 /* bits */, color_type, 0, 0, 0});
  append_png_chunk(file, "IHDR", header);
  if (!is_shaded) {
    PngBytes colors;
    for (const Color &color : palette)
      colors.insert(colors.end(), color.begin(), color.end());
    append_png_chunk(file, "PLTE", colors);
    append_png_chunk(file, "tRNS", {0});
  }
  append_png_chunk(file, "IDAT",
                   compress_bytes(lines.data(), lines.size(),
                                  {{per_pixel, per_line, per_line + per_pixel}, true}));
  append_png_chunk(file, "IEND", {});
  return "data:image/png;base64," + to_base64(file);
}
} // namespace dealieti::internal
