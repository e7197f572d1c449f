#include "report/png_image.h"

#include "io/markup.h"

#include <deal.IETI/base/exceptions.h>

#include <png.h>

#include <cmath>

namespace dealieti::internal
{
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
  using Opaque = std::array<unsigned char, 4>;
  const auto with_opacity = [&](const unsigned int number, const float factor) {
    const Color color = blend({0, 0, 0}, palette[number], factor);
    return Opaque{color[0], color[1], color[2], static_cast<unsigned char>(number == 0 ? 0 : 255)};
  };
  // Shading needs more colours than a palette has.
  const bool is_shaded = !light.empty();
  std::vector<Opaque> colors(is_shaded ? pixels.size() : palette.size());
  for (std::size_t i = 0; i < colors.size(); ++i)
    colors[i] = is_shaded ? with_opacity(pixels[i], light[i]) : with_opacity(i, 1);

  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width;
  image.height = height;
  image.format = is_shaded ? PNG_FORMAT_RGBA : PNG_FORMAT_RGBA_COLORMAP;
  image.flags = PNG_IMAGE_FLAG_FAST;
  image.colormap_entries = palette.size();
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<unsigned char> file(size);
  if (png_image_write_to_memory(&image, file.data(), &size, 0,
                                is_shaded ? colors.front().data() : pixels.data(), 0,
                                is_shaded ? nullptr : colors.data()) == 0)
    fail("cannot make a picture: ", image.message);
  file.resize(size);
  return "data:image/png;base64," + to_base64(file);
}
} // namespace dealieti::internal
