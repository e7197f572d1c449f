#pragma once

#include <deal.IETI/numerics/cycle_result.h>

#include <filesystem>
#include <string>
#include <vector>

namespace dealieti
{
/// Writes one row for each cycle, with 15 digits. A cell that does not apply is empty. Call it on
/// one rank. Throws ExcComputationFailed if the file cannot be written.
void write_results_csv(const std::filesystem::path &path, const std::vector<CycleResult> &cycles);

namespace internal
{
/// The names of the columns, then a row for each cycle with so many significant digits.
std::vector<std::vector<std::string>> tabulate(const std::vector<CycleResult> &cycles, int digits);
} // namespace internal
} // namespace dealieti
