#pragma once

#include <deal.IETI/base/config.h>

#include <filesystem>
#include <functional>
#include <iosfwd>

namespace dealieti::internal
{
/// Writes a file that appears whole or not at all: `write` fills a temporary file beside `path`,
/// which then takes its place. The stream is binary, ignores the global locale, and prints doubles
/// so that they read back exactly. Throws ExcComputationFailed with the system's reason.
void write_whole_file(const std::filesystem::path &path,
                      const std::function<void(std::ostream &)> &write);

/// Creates the directory, and throws ExcInvalidInput unless a file can be written in it.
void check_writable(const std::filesystem::path &directory);
} // namespace dealieti::internal
