#pragma once

#include <deal.IETI/base/config.h>

#include <optional>
#include <string>
#include <string_view>

namespace dealieti::internal
{
/// The value of a finite number such as `+1.5e3`, `1d-3` or `1/3`, whatever the locale.
std::optional<double> parse_number(std::string_view text);

/// The text with A to Z in lower case.
std::string to_lower(std::string text);

/// Whether a character is white space in ASCII.
constexpr bool is_space(const char c)
{
  return c == ' ' || (c >= '\t' && c <= '\r');
}

/// The text without the white space at its ends.
std::string_view trim(std::string_view text);

/// The text in quotes for a message: cut short if it is long, and with no control characters.
std::string quote(std::string_view text);
} // namespace dealieti::internal
