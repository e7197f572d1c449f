#include "io/atomic_file.h"
#include "io/markup.h"

#include <deal.IETI/io/results_table.h>

#include <ostream>

namespace dealieti
{
std::vector<std::vector<std::string>> internal::tabulate(const std::vector<CycleResult> &cycles,
                                                         const int digits)
{
  const auto real = [digits](const std::optional<double> &number) {
    return number ? format_number(*number, digits) : std::string();
  };
  using std::to_string;
  std::vector<std::vector<std::string>> rows = {
      {"cycle", "patches", "dofs", "multipliers", "primal", "iterations", "condition", "area",
       "energy_norm", "estimate", "l2_error", "h1_error", "seconds", "modes", "energy_error"}};
  for (const CycleResult &c : cycles)
    rows.push_back({to_string(c.cycle), to_string(c.n_patches), to_string(c.n_dofs),
                    to_string(c.n_multipliers), to_string(c.n_primal), to_string(c.iterations),
                    real(c.condition), real(c.area), real(c.energy_norm), real(c.estimate),
                    real(c.l2_error), real(c.h1_error), real(c.seconds), to_string(c.n_modes),
                    real(c.energy_error)});
  return rows;
}

void write_results_csv(const std::filesystem::path &path, const std::vector<CycleResult> &cycles)
{
  internal::write_whole_file(path, [&](std::ostream &out) {
    for (const auto &row : internal::tabulate(cycles, 15))
      for (const std::string &cell : row)
        out << cell << (&cell == &row.back() ? '\n' : ',');
  });
}
} // namespace dealieti
