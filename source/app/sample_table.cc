#include "sample_table.h"

#include "base/communication.h"
#include "lists.h"

#include <deal.IETI/numerics/vector_tools.h>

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

/// The cells after the coordinates, from the value of each component at the point.
template <int dim>
void write_sample(std::ostream &out, const Physics<dim> &physics, const MultiPatchSpace<dim> &space,
                  const Point<dim> &point, const std::vector<PointValue<dim>> &components)
{
  const std::size_t n = components.size();
  std::vector<double> state;
  for (const PointValue<dim> &component : components) {
    state.push_back(component.value);
    for (unsigned int d = 0; d < dim; ++d)
      state.push_back(component.gradient[d]);
  }
  for (std::size_t i = 0; i < physics.state_columns.size(); ++i)
    out << (i < n ? components[i].value : components.at((i - n) / dim).gradient[(i - n) % dim])
        << ',';
  const Patch<dim> &patch = space.patch(components[0].patch);
  out << patch.geometry_patch;

  // A material that jumps at the point is taken from the side that the gradient comes from.
  const Point<dim> middle =
      space.geometry().patch(patch.geometry_patch).value(patch.lower + patch.extent / 2);
  const std::vector<Point<dim>> inside = {point + 1e-10 * (middle - point)};
  const FormInput<dim> input(patch.geometry_patch, inside, state.data(), 1, 1 + dim);
  for (const SampleColumns<dim> &columns : physics.sample_columns) {
    AssertDimension(columns.names.size(), columns.field.n_components);
    std::vector<double> values(columns.names.size());
    columns.field.evaluate(input, values.data());
    for (const double value : values)
      out << ',' << value;
  }
}
} // namespace

template <int dim>
SampleTable sample_solution(const Physics<dim> &physics, const AdaptiveSolver<dim> &solver,
                            const std::vector<Point<dim>> &points)
{
  const MultiPatchSpace<dim> &space = solver.space();
  std::vector<std::vector<std::optional<PointValue<dim>>>> by_component;
  for (unsigned int c = 0; c < space.n_components(); ++c)
    by_component.push_back(evaluate_at_points(space, solver.solution(), points, c));

  const std::vector<std::string> names = sample_column_names(physics);
  SampleTable table;
  std::ostringstream out;
  out << std::setprecision(15) << join(names, ",") << '\n';
  collectively(space.communicator(), [&] {
    for (std::size_t i = 0; i < points.size(); ++i) {
      for (unsigned int d = 0; d < dim; ++d)
        out << points[i][d] << ',';
      std::vector<PointValue<dim>> components;
      for (const auto &samples : by_component)
        if (const auto &sample = samples[i])
          components.push_back(*sample);
      if (components.empty()) {
        ++table.n_outside;
        out << std::string(names.size() - dim - 1, ',');
      } else {
        write_sample(out, physics, space, points[i], components);
      }
      out << '\n';
    }
  });
  table.csv = out.str();
  return table;
}

template SampleTable sample_solution(const Physics<2> &, const AdaptiveSolver<2> &,
                                     const std::vector<Point<2>> &);
template SampleTable sample_solution(const Physics<3> &, const AdaptiveSolver<3> &,
                                     const std::vector<Point<3>> &);
} // namespace dealieti::internal
