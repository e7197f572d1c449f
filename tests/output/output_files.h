#pragma once

#include <gmock/gmock.h>

#include "base/communication.h"

#include <deal.II/base/mpi.h>
#include <deal.II/base/utilities.h>

#include <pugixml.hpp>
#include <unistd.h>
#include <zlib.h>

#include <cstdint>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <sstream>

/// Gives each test an empty directory that all ranks share.
class Files : public testing::Test
{
protected:
  void SetUp() override
  {
    directory =
        std::filesystem::temp_directory_path() /
        ("ieti-output-" + std::to_string(dealii::Utilities::MPI::max(getpid(), MPI_COMM_WORLD)));
    std::filesystem::create_directories(directory);
  }

  void TearDown() override
  {
    MPI_Barrier(MPI_COMM_WORLD);
    if (dealieti::internal::this_rank(MPI_COMM_WORLD) == 0)
      std::filesystem::remove_all(directory);
  }

  std::string text_of(const std::string &name) const
  {
    std::ostringstream text;
    text << std::ifstream(directory / name).rdbuf();
    return text.str();
  }

  std::filesystem::path directory;
};

using ParallelFiles = Files;

/// Decodes a compressed array as VTK's file format describes it.
template <typename Number>
std::vector<Number> read_array(const pugi::xml_document &file, const std::string &name)
{
  const std::string text =
      file.select_node(("//DataArray[@Name='" + name + "']").c_str()).node().child_value();
  std::uint64_t n_blocks = 0;
  std::memcpy(&n_blocks, dealii::Utilities::decode_base64(text.substr(0, 12)).data(), 8);
  std::vector<std::uint64_t> header(3 + n_blocks);
  const std::size_t header_length = (8 * header.size() + 2) / 3 * 4;
  std::memcpy(header.data(), dealii::Utilities::decode_base64(text.substr(0, header_length)).data(),
              8 * header.size());
  const std::vector<unsigned char> packed =
      dealii::Utilities::decode_base64(text.substr(header_length));
  std::vector<Number> numbers(((n_blocks - 1) * header[1] + header[2]) / sizeof(Number));
  for (std::size_t block = 0, start = 0; block < n_blocks; start += header[3 + block++]) {
    uLongf size = block + 1 < n_blocks ? header[1] : header[2];
    EXPECT_EQ(uncompress(reinterpret_cast<Bytef *>(numbers.data()) + block * header[1], &size,
                         &packed[start], header[3 + block]),
              Z_OK);
  }
  return numbers;
}

/// The pieces of what write_vtu() returned.
inline std::vector<std::filesystem::path> pieces_of(const std::filesystem::path &path)
{
  if (path.extension() == ".vtu")
    return {path};
  pugi::xml_document list;
  EXPECT_TRUE(list.load_file(path.c_str()));
  std::vector<std::filesystem::path> pieces;
  for (const auto &piece : list.select_nodes("//Piece"))
    pieces.push_back(path.parent_path() / piece.node().attribute("Source").value());
  return pieces;
}
