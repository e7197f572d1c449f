#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti::internal
{
// Arguments named `html` are markup. All others are plain text, and are shortened if very long.

/// Writes a page with its style. It forbids the browser to load anything.
void write_page(const std::filesystem::path &path, const std::string &title,
                const std::string &summary, const std::string &html);

/// An element that holds text, of which at most `limit` bytes are shown.
std::string element(const std::string &tag, const std::string &text, std::size_t limit = 2000);

/// A heading and a table. Rows beyond what is good to read are counted but not shown.
std::string html_table(const std::string &title, const std::vector<std::string> &columns,
                       const std::vector<std::vector<std::string>> &rows);

/// A box with a heading.
std::string html_figure(const std::string &title, const std::string &html);

/// An item for a list of the class `legend`.
std::string legend_entry(const std::string &css_color, const std::string &label);

/// Such as "1 patch" or "12,345 patches".
std::string count_of(std::size_t count, const std::string &one, const std::string &many);
} // namespace dealieti::internal
