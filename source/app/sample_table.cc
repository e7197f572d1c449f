#include "sample_table.h"

#include "lists.h"

#include <deal.IETI/numerics/field_values.h>

#include <iomanip>
#include <optional>
#include <sstream>

namespace dealieti::internal
{
namespace
{
template <int dim>
std::vector<std::string> sample_column_names(const Physics<dim> &physics)
{
  std::vector<std::string> names = {"x", "y", "z"};
  names.resize(dim);
  names.insert(names.end(), physics.state_columns.begin(), physics.state_columns.end());
  names.emplace_back("patch");
  for (const SampleColumns<dim> &columns : physics.sample_columns)
    names.insert(names.end(), columns.names.begin(), columns.names.end());
  return names;
}

/// The cells after the coordinates.
template <int dim>
void write_sample(std::ostream &out, const Physics<dim> &physics, const MultiPatchSpace<dim> &space,
                  const FieldValues<dim> &sample)
{
  const auto &components = sample.components;
  const std::size_t n = components.size();
  for (std::size_t i = 0; i < physics.state_columns.size(); ++i)
    out << (i < n ? components[i].value : components.at((i - n) / dim).gradient[(i - n) % dim])
        << ',';
  out << space.patch(components[0].patch).geometry_patch;
  for (const std::vector<double> &field : sample.fields)
    for (const double value : field)
      out << ',' << value;
}
} // namespace

template <int dim>
SampleTable sample_solution(const Physics<dim> &physics, const AdaptiveSolver<dim> &solver,
                            const std::vector<Point<dim>> &points)
{
  std::vector<DerivedField<dim>> fields;
  for (const SampleColumns<dim> &columns : physics.sample_columns) {
    AssertDimension(columns.names.size(), columns.field.n_components);
    fields.push_back(columns.field);
  }
  const auto samples = evaluate_fields_at_points(solver.space(), solver.solution(), fields, points);

  const std::vector<std::string> names = sample_column_names(physics);
  SampleTable table;
  std::ostringstream out;
  out << std::setprecision(15) << join(names, ",") << '\n';
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (unsigned int d = 0; d < dim; ++d)
      out << points[i][d] << ',';
    if (const auto &sample = samples[i]) {
      write_sample(out, physics, solver.space(), *sample);
    } else {
      ++table.n_outside;
      out << std::string(names.size() - dim - 1, ',');
    }
    out << '\n';
  }
  table.csv = out.str();
  return table;
}

template SampleTable sample_solution(const Physics<2> &, const AdaptiveSolver<2> &,
                                     const std::vector<Point<2>> &);
template SampleTable sample_solution(const Physics<3> &, const AdaptiveSolver<3> &,
                                     const std::vector<Point<3>> &);
} // namespace dealieti::internal
