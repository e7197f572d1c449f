#pragma once

#include <filesystem>
#include <functional>
#include <iosfwd>
#include <string>
#include <vector>

namespace dealieti::internal
{
/// Appends the bytes of numbers.
template <typename Number>
void append_bytes(std::vector<unsigned char> &bytes, const Number *numbers, const std::size_t count)
{
  const auto *first = reinterpret_cast<const unsigned char *>(numbers);
  bytes.insert(bytes.end(), first, first + count * sizeof(Number));
}

/// The text of a compressed `DataArray` in the format `binary`.
std::string encode_vtk_array(const std::vector<unsigned char> &bytes);

/// Writes a VTK XML file whose one element has the given type, attributes and body.
void write_vtk_file(const std::filesystem::path &path, const std::string &type,
                    const std::string &attributes, const std::function<void(std::ostream &)> &body);
} // namespace dealieti::internal
