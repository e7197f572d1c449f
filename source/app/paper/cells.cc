#include "cells.h"

#include "app/lists.h"
#include "app/parameter_file.h"
#include "io/text_file.h"

#include <cmath>

namespace dealieti::internal
{
namespace
{
const PaperCell *similar_mesh(const unsigned int n_patches, const PaperCell &cell,
                              const std::vector<PaperCell> &all_cells)
{
  const PaperCell *nearest = nullptr;
  double least_distance = std::log(1.5);
  for (const PaperCell &other : all_cells) {
    const double distance = std::abs(std::log(1. * other.n_patches / n_patches));
    if (other.table == cell.table && other.degree == cell.degree && distance < least_distance) {
      nearest = &other;
      least_distance = distance;
    }
  }
  return nearest;
}
} // namespace

std::vector<PaperCell> read_paper_cells(const std::filesystem::path &path)
{
  std::vector<PaperCell> cells;
  for (const std::string &line : split(read_text_file(path, max_parameter_bytes), "\n")) {
    const std::vector<std::string> words = split(line, ",");
    if (line[0] == '#' || line.compare(0, 5, "table") == 0)
      continue;
    if (words.size() != 8)
      refuse(path.string(), ": the row ", line, " does not have 8 cells; restore the file");
    const auto number = [&](const unsigned int i) {
      return words[i] == "OoM" ? 0
                               : in_context(path.string(), [&] { return read_number(words[i]); });
    };
    const auto count = [&](const unsigned int i) { return static_cast<unsigned int>(number(i)); };
    cells.push_back({count(0), count(3), count(4), count(5), words[1], number(6), number(7)});
  }
  return cells;
}

Comparison compare_with_paper(const CycleResult &result, const PaperCell &cell,
                              const std::vector<PaperCell> &all_cells)
{
  const bool is_other_mesh = cell.is_adaptive() && cell.row > 1;
  const PaperCell *paper = is_other_mesh ? similar_mesh(result.n_patches, cell, all_cells) : &cell;
  if (paper == nullptr || paper->is_out_of_memory())
    return {};

  double iteration_tolerance = 1;
  double condition_tolerance = 0.01;
  if (is_other_mesh) {
    iteration_tolerance = 0.2 * paper->iterations;
    condition_tolerance = 0.2;
  } else if (cell.table == 3) {
    iteration_tolerance = 0.1 * paper->iterations;
    condition_tolerance =
        0.05 * std::pow(10, std::floor(std::log10(paper->condition))) / paper->condition;
  }
  const double difference = result.iterations - paper->iterations;
  const double deviation = result.condition.value_or(1) / paper->condition - 1;
  return {paper, difference, deviation,
          std::abs(difference) <= iteration_tolerance &&
              std::abs(deviation) <= condition_tolerance};
}
} // namespace dealieti::internal
