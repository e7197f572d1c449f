#include "io/markup.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstring>
#include <string_view>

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

// deal.II's encoder goes bit by bit, and takes a tenth of a whole run that writes fields.
std::string to_base64(const std::vector<unsigned char> &bytes)
{
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  static const auto pairs = [&] {
    std::array<std::array<char, 2>, 4096> table{};
    for (unsigned int i = 0; i < table.size(); ++i)
      table[i] = {digits[i / 64], digits[i % 64]};
    return table;
  }();
  const auto encode = [](const unsigned char *three, char *four) {
    const unsigned int group = three[0] << 16U | three[1] << 8U | three[2];
    std::memcpy(four, pairs[group >> 12U].data(), 2);
    std::memcpy(four + 2, pairs[group & 4095U].data(), 2);
  };
  std::string text((bytes.size() + 2) / 3 * 4, '=');
  char *next = text.data();
  const std::size_t n_left = bytes.size() % 3;
  const unsigned char *const end = bytes.data() + bytes.size() - n_left;
  for (const unsigned char *three = bytes.data(); three < end; three += 3, next += 4)
    encode(three, next);
  if (n_left > 0) {
    std::array<unsigned char, 3> last{};
    std::copy_n(end, n_left, last.begin());
    encode(last.data(), next);
    std::fill(next + 1 + n_left, next + 4, '=');
  }
  return text;
}
} // namespace dealieti::internal
