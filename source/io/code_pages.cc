#include "io/code_pages.h"

#include <iconv.h>

#include <cstdint>
#include <optional>
#include <string_view>

namespace dealieti::internal
{
namespace
{
std::optional<std::string> decode_as(const char *code_page, std::string &bytes)
{
  iconv_t converter = iconv_open("UTF-8", code_page);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    return std::nullopt;
  std::string text(3 * bytes.size(), '\0');
  char *from = bytes.data();
  char *to = text.data();
  std::size_t n_left = bytes.size();
  std::size_t room = text.size();
  iconv(converter, &from, &n_left, &to, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  return n_left == 0 ? std::optional(text) : std::nullopt;
}
} // namespace

std::string convert_code_page(std::string bytes)
{
  const auto is_high = [&](const std::size_t i) {
    return i < bytes.size() && static_cast<unsigned char>(bytes[i]) >= 0x80;
  };
  // Letters of Ukrainian and Russian, and signs, that lie below the alphabet in code page 1251.
  constexpr std::string_view low_cyrillic = "\xA8\xAA\xAB\xAF\xB0\xB2\xB3\xB8\xB9\xBA\xBB\xBF";
  std::size_t n_high = 0;
  std::size_t n_in_runs = 0;
  std::size_t n_cyrillic = 0;
  std::size_t n_japanese = 0;
  for (std::size_t i = 0; i < bytes.size(); ++i)
    if (is_high(i)) {
      const auto byte = static_cast<unsigned char>(bytes[i]);
      ++n_high;
      n_in_runs += is_high(i + 1) && (is_high(i + 2) || is_high(i - 1)) ? 1 : 0;
      n_cyrillic += byte >= 0xC0 || low_cyrillic.find(bytes[i]) != std::string_view::npos ? 1 : 0;
      n_japanese += byte >= 0x81 && byte <= 0x90 ? 1 : 0;
    }
  if (n_high == 0 || bytes.find('\0') != std::string::npos || decode_as("UTF-8", bytes))
    return bytes;
  // In western text, accented letters stand alone or in pairs.
  const char *code_page = n_japanese >= 2 && 3 * n_japanese >= n_high ? "CP932"
                          : 3 * n_in_runs < n_high                    ? nullptr
                          : 20 * n_cyrillic >= 19 * n_high            ? "CP1251"
                                                                      : "CP936";
  return code_page == nullptr ? bytes : decode_as(code_page, bytes).value_or(bytes);
}
} // namespace dealieti::internal
