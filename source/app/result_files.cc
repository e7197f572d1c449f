#include "result_files.h"

#include "base/communication.h"
#include "base/text.h"
#include "base/threads.h"
#include "io/atomic_file.h"
#include "lists.h"
#include "sample_table.h"

#include <deal.IETI/io/results_table.h>
#include <deal.IETI/io/vtu.h>
#include <deal.IETI/io/write_gismo.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>

#include <boost/algorithm/string/replace.hpp>

#include <array>
#include <cmath>
#include <iomanip>
#include <set>

namespace dealieti::internal
{
namespace
{
namespace fs = std::filesystem;

constexpr std::string_view field_prefix = "solution-";

bool is_result_file(const fs::path &name)
{
  const std::set<fs::path> fixed = {
      "results.csv", "probes.csv",       "line.csv",       "magnetostatics.csv", "solution.pvd",
      "report.html", "solution.xml",     "elasticity.csv", "diffusion.csv",      "sweep.csv",
      "sweep.html",  "sweep-probes.csv", "sweep-line.csv"};
  const std::string stem = name.stem().string();
  const bool is_left_by_a_kill = name.extension() == ".partial" && stem.rfind(".ieti-", 0) == 0;
  return fixed.count(name) != 0 || is_left_by_a_kill ||
         ((name.extension() == ".vtu" || name.extension() == ".pvtu") &&
          stem.compare(0, field_prefix.size(), field_prefix) == 0 &&
          stem.find_first_not_of("0123456789.", field_prefix.size()) == std::string::npos);
}

/// A region's name stays one cell, and a spreadsheet does not take it for a formula.
std::string csv_cell(std::string text, const bool is_name)
{
  if (is_name && text.find_first_of("=+-@") == 0)
    text.insert(0, "'");
  if (text.find_first_of(",\"\n") == std::string::npos)
    return text;
  return '"' + boost::replace_all_copy(text, "\"", "\"\"") + '"';
}
} // namespace

void write_csv_table(const fs::path &path, const ReportText::Table &table)
{
  write_whole_file(path, [&table](std::ostream &out) {
    for (std::size_t i = 0; i < table.columns.size(); ++i)
      out << csv_cell(table.columns[i], true) << (i + 1 < table.columns.size() ? ',' : '\n');
    for (const std::vector<std::string> &row : table.rows)
      for (std::size_t i = 0; i < row.size(); ++i)
        out << csv_cell(row[i], i > 0 && table.columns[i] == "region")
            << (i + 1 < row.size() ? ',' : '\n');
  });
}

void on_first_rank(MPI_Comm communicator, const std::function<void()> &work)
{
  collectively(communicator, [&] {
    if (this_rank(communicator) == 0)
      work();
  });
}

template <int dim>
ResultFiles<dim>::ResultFiles(fs::path output, const Job<dim> &job, Console &console,
                              MPI_Comm communicator)
    : directory(std::move(output)), job(job), console(console), communicator(communicator)
{
  on_first_rank(communicator,
                [this] { in_context("--output", [this] { check_writable(directory); }); });
}

template <int dim>
void ResultFiles<dim>::replace_earlier_run()
{
  if (!std::exchange(has_replaced, true))
    on_first_rank(communicator, [this] {
      remove_earlier_files();
      write_results_csv(directory / "results.csv", cycles);
    });
}

template <int dim>
void ResultFiles<dim>::remove_earlier_files() const
{
  const fs::path geometry = geometry_path(job.settings);
  std::error_code error;
  for (const fs::directory_entry &file : fs::directory_iterator(directory, error))
    // The solution.xml of one run may be the geometry of the next.
    if (is_result_file(file.path().filename()) && !fs::equivalent(file, geometry, error) &&
        !fs::remove(file, error) && error)
      refuse("--output: cannot replace ", file.path().string(), ": ", error.message(),
             "; remove it, or choose another directory");
}

template <int dim>
void ResultFiles<dim>::add_cycle(const CycleResult &result, const AdaptiveSolver<dim> &solver)
{
  replace_earlier_run();
  if (job.output.vtu) {
    const std::string stem =
        concatenate(field_prefix, std::setfill('0'), std::setw(3), result.cycle);
    // Only digits that the error of the mesh has spoilt are dropped.
    const bool is_rough = result.energy_error > 1e-8;
    steps.push_back(write_vtu<dim>(
        directory / stem, solver.space(), solver.solution(),
        {job.physics.drawn_coefficient.get(), &solver.indicators(), job.physics.fields, is_rough}));
  }
  write_samples("probes.csv", job.output.points, job.settings.output.points, solver);
  write_samples("line.csv", job.output.line, job.settings.output.line, solver);
  if (job.physics.quantities)
    quantities = job.physics.quantities(solver);
  errors.add_cycle(quantities, result.energy_error);
  cycles.push_back(result);
  on_first_rank(communicator, [&] {
    const std::array<std::function<void()>, 2> writers = {
        [&] {
          if (job.physics.quantities)
            write_csv_table(directory / (to_lower(job.physics.name) + ".csv"), quantity_table(15));
          write_results_csv(directory / "results.csv", cycles);
        },
        [&] {
          if (job.output.vtu)
            write_pvd(directory / "solution.pvd", steps);
        }};
    // Each small file waits for the disk, so they wait together.
    WorkList(writers.size()).run([&](const unsigned int i) { writers[i](); });
  });
}

template <int dim>
void ResultFiles<dim>::write_samples(const std::string &name, const std::vector<Point<dim>> &points,
                                     const TextEntry &entry,
                                     const AdaptiveSolver<dim> &solver) const
{
  if (points.empty())
    return;
  const SampleTable table = sample_solution(job.physics, solver, points);
  on_first_rank(communicator, [&] {
    write_whole_file(directory / name, [&](std::ostream &out) { out << table.csv; });
  });
  if (table.n_outside > 0 && cycles.empty())
    console.warn(concatenate(entry.origin, ": ", name, " has empty cells for ",
                             counted(table.n_outside, "point"), " outside the domain"));
}

template <int dim>
ReportText::Table ResultFiles<dim>::quantity_table(const int digits) const
{
  ReportText::Table table{job.physics.name, {"quantity", "region", "value", "unit"}, {}};
  for (const Quantity &quantity : quantities)
    table.rows.push_back(
        {quantity.name, quantity.region,
         std::isnan(quantity.value) ? "" : concatenate(std::setprecision(digits), quantity.value),
         quantity.unit});
  return table;
}

template <int dim>
void ResultFiles<dim>::finish(const std::string &outcome, const AdaptiveSolver<dim> &solver,
                              std::vector<LinePlot> plots, std::vector<ReportText::Table> tables)
{
  ReportText text{job.settings.path.filename().string(),
                  job.settings.listing,
                  "Stopped: " + outcome + ".",
                  cycles,
                  std::move(tables),
                  std::move(plots)};
  // What was doubtful in an earlier cycle has been refined away, or is doubtful still.
  for (const std::string &warning : cycles.back().warnings)
    console.warn(job.settings.path.string() + ": " + warning);
  const Physics<dim> &physics = job.physics;
  if (!physics.energy_formula.empty())
    console.print(physics.energy_formula, " = ", std::setprecision(10),
                  std::pow(cycles.back().energy_norm, 2));
  if (job.physics.quantities) {
    text.tables.push_back(quantity_table(7));
    for (std::size_t i = 0; i < quantities.size(); ++i)
      if (const auto &row = text.tables.back().rows[i]; quantities[i].is_printed && !row[2].empty())
        console.print(row[0], row[1].empty() ? "" : " " + physics.region_word + " " + row[1], " = ",
                      row[2], row[3].empty() ? "" : " ", row[3],
                      job.solver.energy_tolerance > 0 && !errors.text(i).empty()
                          ? " ± " + errors.text(i)
                          : "");
    errors.add_column(text.tables.back());
  }
  if (job.output.gismo)
    write_gismo(directory / "solution.xml", solver.space(), solver.solution());
  if (job.output.html)
    write_report(directory / "report.html", solver.space(), solver.solution(), text,
                 {physics.fields,
                  physics.materials.empty() && physics.drawn_coefficient
                      ? patches_by_coefficient(job.geometry, *physics.drawn_coefficient)
                      : physics.materials,
                  physics.deformed_field, physics.name == "Magnetostatics" ? "B" : ""});
  console.print("Results are in ", directory.string(),
                job.output.html ? "; open report.html there." : "");
}

template class ResultFiles<2>;
template class ResultFiles<3>;
} // namespace dealieti::internal
