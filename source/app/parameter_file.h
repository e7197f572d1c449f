#pragma once

#include "settings.h"

#include <iosfwd>

namespace dealieti::internal
{
/// The most bytes in a parameter file.
constexpr std::size_t max_parameter_bytes = 16'000'000;
/// The most `include` lines that one run follows.
constexpr unsigned int max_includes = 100;

/// Reads the text of a parameter file, and then `overrides` of the form "Section/Entry=value".
/// `path` names the text in messages and is where relative paths start. Throws ExcInvalidInput.
Settings parse_parameters(const std::string &text, const std::filesystem::path &path,
                          const std::vector<std::string> &overrides = {});

/// The same for a file.
Settings read_parameters(const std::filesystem::path &path,
                         const std::vector<std::string> &overrides = {});

/// A parameter file with all defaults, and comments that explain them.
void print_template(std::ostream &out);

/// The reference page, in Markdown.
void print_reference(std::ostream &out);
} // namespace dealieti::internal
