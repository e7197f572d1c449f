#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace dealieti::internal
{
/// Text that stays text in XML and HTML, in attributes too.
std::string escape(std::string_view text);

/// A number with so many significant digits, whatever the locale.
std::string format_number(double number, int digits);

/// How many significant digits show the distance between two numbers to three digits.
int digits_to_resolve(double low, double high);

/// Bytes as they are put into XML and HTML.
std::string to_base64(const std::vector<unsigned char> &bytes);
} // namespace dealieti::internal
