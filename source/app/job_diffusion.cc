#include "base/text.h"
#include "diffusion_entries.h"
#include "job_lists.h"
#include "origins.h"

#include <deal.IETI/physics/diffusion/coefficient_law.h>
#include <deal.IETI/physics/diffusion/diffusion_fields.h>
#include <deal.IETI/physics/diffusion/diffusion_form.h>
#include <deal.IETI/physics/diffusion/diffusion_solver.h>

#include <algorithm>
#include <array>

namespace dealieti::internal
{
namespace
{
/// Returns the coefficient for drawing.
template <int dim>
PiecewiseFunction<dim> read_coefficients(Job<dim> &job)
{
  const TextEntry &entry = job.settings.problem.coefficient;
  job.problem.coefficient = {};
  PiecewiseFunction<dim> drawn;
  for (const Assignment &item : by_patch(job, entry)) {
    const auto formula =
        in_context(entry.origin, [&] { return StateExpression<dim>(item.value, job.constants); });
    std::shared_ptr<const Function<dim>> coefficient;
    if (formula.uses_value() || formula.uses_slope())
      coefficient = std::make_shared<CoefficientFormula<dim>>(formula);
    else {
      // The names may stand in a part that the constants leave out, as in `a > 0 ? 1 + u : 1`.
      Constants constants = job.constants;
      for (const std::string name : {"u", "grad_u"})
        if (std::none_of(constants.begin(), constants.end(),
                         [&](const auto &constant) { return to_lower(constant.first) == name; }))
          constants[name] = 1;
      coefficient = make_function<dim>(item.value, constants, Values::positive, entry.origin);
      sample_on_patches(*coefficient, job.geometry, item.numbers);
    }
    job.problem.coefficient.set(item.numbers, coefficient);
    drawn.set(item.numbers, unchecked(coefficient));
  }
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (job.problem.coefficient.find(patch) == nullptr)
      refuse(entry.origin, ": patch ", patch,
             " has no value; add it to the list, or end the list with \"default: value\"");
  return drawn;
}

/// The expressions between commas. Parentheses or brackets may group them, as rows do.
std::vector<std::string> tensor_entries(std::string text)
{
  std::replace(text.begin(), text.end(), '[', '(');
  std::replace(text.begin(), text.end(), ']', ')');
  std::vector<std::string> entries;
  for (const std::string &piece : split(text, ",")) {
    const std::string inner =
        piece.front() == '(' && piece.back() == ')' ? piece.substr(1, piece.size() - 2) : "";
    int depth = 0;
    const bool is_one_group = std::all_of(inner.begin(), inner.end(), [&](const char letter) {
      depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
      return depth >= 0 && depth < 200;
    });
    for (const std::string &entry :
         is_one_group &&split(inner, ",").size() > 1 ? tensor_entries(inner) : std::vector{piece})
      entries.push_back(entry);
  }
  return entries;
}

template <int dim>
void read_tensors(Job<dim> &job, DiffusionProblem<dim> &drawn)
{
  constexpr std::array<std::array<unsigned int, 2>, 3> off_diagonal = {{{0, 1}, {1, 2}, {0, 2}}};
  const TextEntry &entry = job.settings.problem.tensor;
  for (const Assignment &item : by_patch(job, entry)) {
    std::string letters = "," + item.value + ",";
    letters.erase(std::remove_if(letters.begin(), letters.end(), is_space), letters.end());
    if (letters.find(",,") != std::string::npos)
      refuse(entry.origin, ": an entry of ", quote(item.value),
             " is missing; write 0 for one that vanishes");
    std::vector<std::string> parts = tensor_entries(unquoted(item.value));
    if (parts.size() == 1)
      parts.assign(dim, std::string(parts[0]));
    const bool is_full = parts.size() == std::size_t{dim} * dim;
    if (!is_full && parts.size() != dim && parts.size() != dim * (dim + 1) / 2)
      refuse(entry.origin, ": ", quote(item.value), " is not a tensor in ", dim,
             " dimensions; write ",
             dim == 2 ? R"("xx, yy", "xx, yy, xy")" : R"("xx, yy, zz", "xx, yy, zz, xy, yz, xz")",
             " or all ", dim * dim, " entries row by row");
    for (unsigned int k = 0; k < parts.size(); ++k) {
      const auto [i, j] = is_full   ? std::array{k / dim, k % dim}
                          : k < dim ? std::array{k, k}
                                    : off_diagonal[k - dim];
      const auto function =
          patch_function(job, entry, {{item.label, parts[k]}, item.numbers}, Values::finite);
      job.problem.tensor[i][j].set(item.numbers, function);
      drawn.tensor[i][j].set(item.numbers, unchecked(function));
    }
  }
}

/// The solver meets a bad tensor or sign only when it gets to that patch, and `--check` never
/// would.
template <int dim>
void try_diffusion_data(const Job<dim> &job)
{
  DiffusionProblem<dim> problem;
  problem.tensor = job.problem.tensor;
  problem.reaction = job.problem.reaction;
  const DiffusionForm<dim> form(problem);
  Point<dim> parameter;
  for (unsigned int d = 0; d < dim; ++d)
    parameter[d] = 0.4871 + 0.0133 * d;
  FormRequest request;
  request.derivative = request.reaction = true;
  FormOutput<dim> output;
  for (unsigned int patch = 0; patch < job.geometry.n_patches(); ++patch)
    if (!form.traits.isotropic || form.traits.has_reaction)
      form.compute({patch, {job.geometry.patch(patch).value(parameter)}}, request, output);
  std::vector<double> values;
  for (unsigned int id = 0; id < job.geometry.boundary().size(); ++id)
    if (const Function<dim> *robin = job.problem.robin.find(id); is_constant(robin))
      sample_values(robin, FunctionRole::robin, job.geometry.boundary()[id].patch,
                    {job.geometry.boundary_midpoint(id)}, values);
}

template <int dim>
std::vector<Quantity> flux_quantities(const AdaptiveSolver<dim> &solver)
{
  std::vector<Quantity> quantities;
  for (const auto &[name, flux] : inward_fluxes(solver))
    quantities.push_back({"inward flux", name, flux, ""});
  return quantities;
}

template <int dim>
bool wants_fluxes(const Job<dim> &job)
{
  const std::string &choice = job.settings.output.fluxes;
  return !job.geometry.boundaries.empty() &&
         (choice == "auto"
              ? job.output.html || job.output.vtu || !job.settings.sweep.constant.text.empty()
              : choice == "true");
}

template <int dim>
void describe_diffusion(Job<dim> &job, const DiffusionProblem<dim> &drawn)
{
  Physics<dim> &physics = job.physics;
  physics.name = "Diffusion";
  physics.equation = diffusion_equation(job.geometry, job.problem);
  const WeakForm<dim> &form = *physics.equation.form;
  if (form.traits.linear && form.traits.isotropic) {
    physics.drawn_coefficient = std::make_shared<PiecewiseFunction<dim>>(drawn.coefficient);
    physics.fields = diffusion_fields<dim>(physics.drawn_coefficient.get());
  } else {
    physics.fields = diffusion_fields(drawn);
    physics.materials = patches_by_coefficient(job.geometry, drawn.coefficient);
    std::vector<std::string> names = {"flux_x", "flux_y", "flux_z"};
    names.resize(dim);
    physics.sample_columns = {{names, physics.fields[1]}};
  }
  const auto &entries = job.settings.problem;
  physics.energy_formula = concatenate(entries.tensor.text.empty() ? "∫ν|∇u|²" : "∫ν∇u·K∇u",
                                       form.traits.has_reaction ? " + ∫ru²" : "",
                                       entries.robin.text.empty() ? "" : " + ∮αu²");
  physics.region_word = "through";
  if (wants_fluxes(job))
    physics.quantities = flux_quantities<dim>;
}
} // namespace

template <int dim>
void define_diffusion(Job<dim> &job)
{
  const auto &entries = job.settings.problem;
  DiffusionProblem<dim> &problem = job.problem;
  DiffusionProblem<dim> drawn;
  drawn.coefficient = read_coefficients(job);
  read_tensors(job, drawn);
  for (const Assignment &item : by_patch(job, entries.source))
    problem.source.set(item.numbers, patch_function(job, entries.source, item, Values::finite));
  for (const Assignment &item : by_patch(job, entries.reaction))
    problem.reaction.set(item.numbers, patch_function(job, entries.reaction, item, Values::finite));
  problem.is_axisymmetric = entries.symmetry == "axisymmetric";
  if (const TextEntry &guess = entries.initial_guess; !guess.text.empty())
    problem.initial_guess =
        make_function<dim>(guess.text, job.constants, Values::finite, guess.origin);

  for (const auto &[option, entry] : {std::pair("tensor", "Tensor"),
                                      {"reaction", "Reaction"},
                                      {"robin", "Robin coefficient"},
                                      {"ambient", "Ambient value"},
                                      {"is_axisymmetric", "Symmetry"},
                                      {"initial_guess", "Initial guess"}})
    job.settings.entries_by_option[option] = std::string("Problem/") + entry;
  try {
    try_diffusion_data(job);
    describe_diffusion(job, drawn);
  } catch (const ExcInvalidInput &error) {
    refuse_with_origin(error, job.settings);
  }
}

template void define_diffusion(Job<2> &);
template void define_diffusion(Job<3> &);
} // namespace dealieti::internal
