#include "io/markup.h"

#include <deal.II/base/utilities.h>

#include <zlib.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <new>

namespace dealieti::internal
{
std::string escape(const std::string_view text)
{
  std::string result;
  for (const char c : text)
    if (c == '<')
      result += "&lt;";
    else if (c == '>')
      result += "&gt;";
    else if (c == '&')
      result += "&amp;";
    else if (c == '"')
      result += "&quot;";
    else if (c == '\'')
      result += "&#39;";
    else if (static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t')
      result += ' '; // XML has no way to write control characters.
    else
      result += c;
  return result;
}

std::string format_number(const double number, const int digits)
{
  std::array<char, 40> text{};
  const auto end = std::to_chars(text.data(), text.data() + text.size(), number == 0 ? 0 : number,
                                 std::chars_format::general, digits);
  return {text.data(), end.ptr};
}

int digits_to_resolve(const double low, const double high)
{
  const double ratio = std::max(std::abs(low), std::abs(high)) / (high - low);
  return std::isfinite(ratio) && ratio > 1 ? std::min(3 + int(std::ceil(std::log10(ratio))), 16)
                                           : 3;
}

std::string to_base64(const std::vector<unsigned char> &bytes)
{
  return dealii::Utilities::encode_base64(bytes);
}

std::vector<unsigned char> compress_bytes(const unsigned char *bytes, const std::size_t n_bytes,
                                          const int level)
{
  uLongf size = compressBound(n_bytes);
  std::vector<unsigned char> result(size);
  if (compress2(result.data(), &size, bytes, n_bytes, level) != Z_OK)
    throw std::bad_alloc();
  result.resize(size);
  return result;
}
} // namespace dealieti::internal
