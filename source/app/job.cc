#include "job.h"

#include "base/communication.h"
#include "base/memory.h"
#include "base/text.h"
#include "lists.h"
#include "origins.h"

#include <deal.II/base/multithread_info.h>

#include <iomanip>

namespace dealieti::internal
{
namespace
{
constexpr double gigabyte = 1e9;

std::vector<Point<2>> read_points(const std::string &text)
{
  std::vector<Point<2>> points;
  for (const std::string &piece : split(text, ";")) {
    const bool is_bracketed = piece.front() == '(' && piece.back() == ')';
    const std::vector<double> numbers =
        read_numbers(is_bracketed ? piece.substr(1, piece.size() - 2) : piece);
    if (numbers.size() != 2)
      refuse(quote(piece), " is not a point; write \"x, y\" with decimal points, and a semicolon "
                           "between points");
    points.emplace_back(numbers[0], numbers[1]);
  }
  return points;
}

std::vector<Point<2>> read_line(const std::string &text, const unsigned int n_points)
{
  const std::vector<Point<2>> ends = read_points(text);
  if (ends.empty())
    return {};
  if (ends.size() != 2)
    refuse("a line has two ends; write \"x0, y0; x1, y1\"");
  std::vector<Point<2>> points;
  for (unsigned int i = 0; i + 1 < n_points; ++i)
    points.push_back(ends[0] + (ends[1] - ends[0]) * (i / (n_points - 1.)));
  points.push_back(ends[1]);
  return points;
}

OutputOptions output_options(const Settings &settings)
{
  const auto &entries = settings.output;
  OutputOptions options;
  const std::map<std::string, bool *> formats = {
      {"vtu", &options.vtu}, {"html", &options.html}, {"gismo", &options.gismo}};
  const std::vector<std::string> words = split(to_lower(entries.formats.text), ",; \t");
  for (const std::string &word : words)
    if (formats.count(word) != 0)
      *formats.at(word) = true;
    else if (word != "none" || words.size() > 1)
      refuse(entries.formats.origin, ": ", quote(word),
             " is not allowed here; give any of vtu, html and gismo, or none alone");
  options.points =
      in_context(entries.points.origin, [&] { return read_points(entries.points.text); });
  options.line = in_context(entries.line.origin,
                            [&] { return read_line(entries.line.text, entries.line_points); });
  return options;
}

DiffusionSolver<2>::AdditionalData solver_options(const Settings &settings, const bool has_report)
{
  const auto &adaptivity = settings.adaptivity;
  DiffusionSolver<2>::AdditionalData options;
  options.solver = linear_solver_options(settings);
  options.tolerance = settings.solver.tolerance;
  options.max_iterations = settings.solver.max_iterations;
  options.memory_budget = settings.solver.memory_budget * gigabyte;
  options.assembler = settings.discretization.assembler == "fe values"
                          ? Assembler::fe_values
                          : Assembler::sum_factorization;
  options.estimator = adaptivity.estimator == "plain" ? Estimator::plain : Estimator::weighted;
  options.estimate_single_cycle = adaptivity.estimate_single_cycle == "auto"
                                      ? has_report
                                      : adaptivity.estimate_single_cycle == "true";
  options.max_cycles = adaptivity.cycles;
  options.marking_fraction = adaptivity.marking_fraction;
  options.relative_estimate = adaptivity.relative_estimate;
  options.max_dofs = adaptivity.max_functions;
  return options;
}
} // namespace

SolverIETIDP::AdditionalData linear_solver_options(const Settings &settings)
{
  using Preconditioner = SolverIETIDP::Preconditioner;
  const std::map<std::string, Preconditioner> preconditioners = {
      {"deluxe", Preconditioner::deluxe},
      {"selection", Preconditioner::selection},
      {"edge", Preconditioner::edge}};
  using PrimalSolver = SolverIETIDP::PrimalSolver;
  const std::map<std::string, PrimalSolver> primal_solvers = {{"auto", PrimalSolver::automatic},
                                                              {"serial", PrimalSolver::serial},
                                                              {"parallel", PrimalSolver::parallel}};
  SolverIETIDP::AdditionalData options;
  options.preconditioner = preconditioners.at(settings.solver.preconditioner);
  options.condition_bound = settings.solver.condition_bound;
  options.automatic_modes =
      settings.solver.automatic_modes && options.preconditioner == Preconditioner::deluxe;
  options.primal_solver = primal_solvers.at(settings.solver.primal_solver);
  return options;
}

Job::Job(Settings given)
    : settings(std::move(given)),
      constants(in_context(settings.problem.constants.origin,
                           [this] { return read_constants(settings.problem.constants.text); })),
      geometry(make_geometry(settings, constants)), output(output_options(settings)),
      solver(solver_options(settings, output.html))
{
  mesh.degree = settings.discretization.degree;
  mesh.splits = settings.geometry.splits;
  mesh.cut_only_if_cheap = settings.geometry.automatic_cuts;
  if (!mesh.cut_only_if_cheap)
    mesh.aspect_ratio_limit = settings.geometry.aspect_ratio_limit;
  mesh.admissibility_margin = settings.adaptivity.admissibility_margin;
  mesh.consistency_splitting = settings.adaptivity.consistency_splitting;
  define_problem(*this);
}

MemoryEstimate Job::check_memory(MPI_Comm communicator) const
{
  const double available = available_memory(communicator);
  MemoryEstimate estimate;
  collectively(communicator, [&] {
    // Cheap cuts add no patch that is larger, and leave the whole mesh small.
    PatchMesh<2>::AdditionalData certain = mesh;
    if (mesh.cut_only_if_cheap)
      certain.aspect_ratio_limit = 0;
    estimate = estimate_memory(geometry, certain);
    const double needed =
        estimate.bytes_per_rank(1. / n_ranks(communicator), MultithreadInfo::n_threads());
    if (needed > available)
      refuse(settings.path.string(), ": ", std::setprecision(3), estimate.n_dofs, " functions on ",
             estimate.n_patches, " patches need about ", needed / gigabyte,
             " GB of memory for each rank, but ", available / gigabyte,
             " GB are free; lower Geometry/Splits, Discretization/Knot spans or "
             "Discretization/Degree, or use fewer --threads or more machines");
  });
  return estimate;
}

PatchMesh<2> Job::make_mesh(MPI_Comm communicator) const
{
  try {
    return {geometry, communicator, mesh};
  } catch (const ExcRefinementLimit &error) {
    refuse(settings.origins.at("Geometry/Splits"), ": ", error.what(), "; split less often");
  } catch (const ExcInvalidInput &error) {
    refuse_with_origin(error, settings);
  }
}
} // namespace dealieti::internal
