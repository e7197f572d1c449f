#pragma once

#include <string>

namespace dealieti::internal
{
/// UTF-8 from bytes that look like Windows' Cyrillic, Chinese or Japanese code page, which a file
/// does not record. Any others come back as they are.
std::string convert_code_page(std::string bytes);
} // namespace dealieti::internal
