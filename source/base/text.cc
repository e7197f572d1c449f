#include "base/text.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace dealieti::internal
{
namespace
{
std::optional<double> parse_decimal(std::string_view text)
{
  if (text.size() > 1 && text[0] == '+' && text[1] != '-')
    text.remove_prefix(1);
  std::string with_e;
  if (const std::size_t d = text.find_first_of("dD"); d != std::string_view::npos) {
    with_e = text;
    with_e[d] = 'e';
    text = with_e;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (end != text.data() + text.size() || !std::isfinite(value))
    return std::nullopt;
  const bool is_tiny = error == std::errc::result_out_of_range &&
                       text.find('-', 1) != std::string_view::npos && text.size() < 100;
  return error == std::errc() || is_tiny ? std::optional(value) : std::nullopt;
}
} // namespace

std::optional<double> parse_number(const std::string_view text)
{
  const std::size_t slash = text.find('/');
  const std::optional<double> numerator = parse_decimal(trim(text.substr(0, slash)));
  if (!numerator || slash == std::string_view::npos)
    return numerator;
  const std::optional<double> denominator = parse_decimal(trim(text.substr(slash + 1)));
  if (!denominator || *denominator == 0 || !std::isfinite(*numerator / *denominator))
    return std::nullopt;
  return *numerator / *denominator;
}

std::string to_lower(std::string text)
{
  for (char &c : text)
    if (c >= 'A' && c <= 'Z')
      c += 'a' - 'A';
  return text;
}

std::string_view trim(std::string_view text)
{
  while (!text.empty() && is_space(text.front()))
    text.remove_prefix(1);
  while (!text.empty() && is_space(text.back()))
    text.remove_suffix(1);
  return text;
}

std::string quote(const std::string_view text)
{
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  // Bytes 10xxxxxx continue a character of UTF-8.
  while (length > 0 && length < text.size() && (text[length] & 0xC0) == 0x80)
    --length;
  std::string shown(text.substr(0, length));
  std::replace_if(
      shown.begin(), shown.end(), [](const unsigned char c) { return c < ' ' || c == 0x7F; }, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}
} // namespace dealieti::internal
