#pragma once

#include "base/text.h"

#include <filesystem>
#include <string>

namespace dealieti::internal
{
/// The content of a file. Throws ExcInvalidInput, with the path at the start of its text, if the
/// file cannot be read or has more than `max_bytes`.
std::string read_file_bytes(const std::filesystem::path &path, std::size_t max_bytes);

/// A file as decode_text() gives it. Throws ExcInvalidInput, with the path at the start of its
/// text, if the file cannot be read, is not text or has more than `max_bytes`.
std::string read_text_file(const std::filesystem::path &path, std::size_t max_bytes);

/// UTF-8 with \n line ends and no byte-order mark, from UTF-8, UTF-16, UTF-32 or Windows' Latin-1
/// with any line ends. No-break spaces become spaces and the minus sign U+2212 a hyphen. Throws
/// ExcInvalidInput for binary data.
std::string decode_text(std::string bytes);
} // namespace dealieti::internal
