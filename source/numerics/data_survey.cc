#include "numerics/data_survey.h"

#include "base/communication.h"
#include "base/tensor_index.h"
#include "numerics/boundary_samples.h"
#include "numerics/feature_search.h"
#include "numerics/patch_measures.h"

#include <deal.IETI/expression/expression.h>

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <tuple>

namespace dealieti::internal
{
namespace
{
/// A component of a function, with the places on this rank where it applies.
template <int dim>
struct Subject
{
  SampledFunction<dim> sampled;
  std::vector<PatchBox<dim>> regions;
  unsigned int dimension = dim;
};

template <int dim>
std::vector<Subject<dim>> list_subjects(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                                        const ProblemFunction<dim> &datum)
{
  std::vector<Subject<dim>> subjects;
  std::map<std::pair<const Function<dim> *, unsigned int>, std::size_t> numbers;
  // For each boundary id or patch of the geometry, the subjects there. All ranks list the same.
  const bool is_outer = is_on_boundary(datum.role);
  const Geometry<dim> &geometry = *layout.geometry;
  std::vector<std::vector<std::size_t>> by_id(is_outer ? geometry.boundary().size()
                                                       : geometry.n_patches());
  for (unsigned int id = 0; id < by_id.size(); ++id) {
    const Function<dim> *function = datum.functions.find(id);
    if (function == nullptr || is_constant(function) ||
        (is_outer && geometry.periodic_sign(id) != 0))
      continue;
    for (unsigned int c = 0; c < function->n_components; ++c) {
      if (is_outer && (c >= form.traits.n_components ||
                       form.is_fixed(id, c) != (datum.role == Role::dirichlet)))
        continue;
      const auto [entry, is_new] = numbers.emplace(std::pair(function, c), subjects.size());
      if (is_new)
        subjects.push_back({{function, nullptr, c, datum.role}, {}, is_outer ? dim - 1U : dim});
      by_id[id].push_back(entry->second);
    }
  }
  const auto add = [&](const unsigned int id, const PatchBox<dim> &region) {
    for (const std::size_t subject : by_id[id])
      subjects[subject].regions.push_back(region);
  };
  for (const unsigned int k : layout.owned_patches)
    if (is_outer)
      for_boundary_facets(layout, k, [&](const Facet<dim> &facet) { add(facet.partner, facet); });
    else
      add(layout.patches[k].geometry_patch, whole_patch<dim>(k));
  return subjects;
}

/// The length, area or volume of all ranks' regions, roughly.
template <int dim>
double measure_of(const PatchLayout<dim> &layout, const std::vector<PatchBox<dim>> &regions,
                  const std::vector<Tensor<1, dim>> &lengths)
{
  double total = 0;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    double measure = 1;
    for (unsigned int d = 0; d < dim; ++d)
      measure *= regions[i].extends(d) ? lengths[i][d] : 1;
    total += measure;
  }
  // Without its last digits, the sum does not depend on the number of ranks.
  int exponent = 0;
  const double mantissa = std::frexp(sum_over_ranks(total, layout.communicator), &exponent);
  return std::ldexp(static_cast<double>(static_cast<float>(mantissa)), exponent);
}

/// Whether it is a formula that is no constant, and yet has no slope in the first region. On a side
/// a formula may also be constant because it varies only across it.
template <int dim>
bool is_flat_formula(const PatchLayout<dim> &layout, const Subject<dim> &subject)
{
  const auto *formula = dynamic_cast<const Expression<dim> *>(subject.sampled.function);
  if (formula == nullptr || formula->is_constant())
    return false;
  const unsigned int own_first =
      subject.regions.empty() ? numbers::invalid_unsigned_int : subject.regions.front().patch;
  bool is_flat = false;
  if (Utilities::MPI::min(own_first, layout.communicator) == own_first) {
    const PatchBox<dim> &first = subject.regions.front();
    is_flat = formula->gradient(layout.point(first.patch, (first.lower + first.upper) / 2)) ==
              Tensor<1, dim>();
  }
  return sum_over_ranks(is_flat ? 1 : 0, layout.communicator) > 0;
}

/// This rank's regions, cut into windows whose samples fit in the cache.
template <int dim>
std::vector<SearchWindow<dim>> list_windows(const std::vector<PatchBox<dim>> &regions,
                                            const std::vector<Tensor<1, dim>> &lengths,
                                            const double spacing)
{
  std::vector<SearchWindow<dim>> windows;
  for (std::size_t i = 0; i < regions.size(); ++i) {
    const PatchBox<dim> &region = regions[i];
    const double most_samples = std::array{32768., 544., 68.}[region.dimension() - 1];
    std::array<unsigned int, dim> n_windows;
    std::array<unsigned int, dim> n_samples;
    for (unsigned int d = 0; d < dim; ++d) {
      const double wanted = std::max(1., std::round(lengths[i][d] / spacing));
      n_windows[d] = static_cast<unsigned int>(std::ceil(wanted / most_samples));
      n_samples[d] = static_cast<unsigned int>(std::ceil(wanted / n_windows[d]));
    }
    for (const auto &at : TensorIndex<dim>(n_windows)) {
      SearchWindow<dim> window{region, {}, {}, n_samples};
      for (unsigned int d = 0; d < dim; ++d) {
        const double width = (region.upper[d] - region.lower[d]) / n_windows[d];
        window.lower[d] = region.lower[d] + at[d] * width;
        window.step[d] = width / n_samples[d];
      }
      windows.push_back(window);
    }
  }
  return windows;
}

template <int dim>
void add_findings(const Findings<dim> &more, Findings<dim> &all)
{
  all.least = std::min(all.least, more.least);
  all.greatest = std::max(all.greatest, more.greatest);
  all.features.insert(all.features.end(), more.features.begin(), more.features.end());
}

/// The findings of all ranks, in an order that does not depend on their number.
template <int dim>
Findings<dim> search_everywhere(const PatchLayout<dim> &layout, const Subject<dim> &subject,
                                const std::vector<Tensor<1, dim>> &lengths, const double spacing)
{
  Message message;
  collectively(layout.communicator, [&] {
    const std::vector<SearchWindow<dim>> windows = list_windows(subject.regions, lengths, spacing);
    std::vector<Findings<dim>> by_window(windows.size());
    WorkList(windows.size()).run([&](const unsigned int i) {
      by_window[i] = search_window(layout, subject.sampled, windows[i]);
    });
    Findings<dim> own;
    for (const Findings<dim> &found : by_window)
      add_findings(found, own);
    message.write(own.least);
    message.write(own.greatest);
    message.write_objects(own.features);
  });
  Findings<dim> all;
  for (message = gather_on_all_ranks(std::move(message), layout.communicator); !message.at_end();) {
    Findings<dim> found;
    found.least = message.read<double>();
    found.greatest = message.read<double>();
    found.features = message.read_objects<NarrowFeature<dim>>();
    add_findings(found, all);
  }
  const auto order = [](const NarrowFeature<dim> &f) {
    return std::tuple(-f.height * f.measure, f.position[0], f.position[1], f.position[dim - 1]);
  };
  std::sort(all.features.begin(), all.features.end(),
            [&](const auto &a, const auto &b) { return order(a) < order(b); });
  return all;
}

/// Whether the middle of `feature` lies in the middle third of `known`, or for a blob anywhere in
/// it.
template <int dim>
bool is_same_feature(const NarrowFeature<dim> &feature, const NarrowFeature<dim> &known)
{
  bool same = feature.geometry_patch == known.geometry_patch;
  const double reach = known.length < 4 * known.width ? 1 : 1. / 3;
  for (unsigned int d = 0; d < dim; ++d)
    same = same && std::abs(feature.lower[d] + feature.upper[d] - known.lower[d] -
                            known.upper[d]) <= reach * (known.upper[d] - known.lower[d]);
  return same;
}

template <int dim>
void survey_subject(const PatchLayout<dim> &layout, const Subject<dim> &subject,
                    DataSurvey<dim> &survey)
{
  constexpr std::size_t most_features = 2000;
  const SampledFunction<dim> &sampled = subject.sampled;
  std::vector<Tensor<1, dim>> lengths(subject.regions.size());
  WorkList(lengths.size()).run([&](const unsigned int i) {
    lengths[i] = side_lengths(layout, subject.regions[i]);
  });
  const double measure = measure_of(layout, subject.regions, lengths);
  std::vector<NarrowFeature<dim>> features;
  double n_samples = std::pow(4., subject.dimension == dim ? 9 : 6 + subject.dimension);
  for (unsigned int pass = 0;; ++pass, n_samples *= 16) {
    const double spacing = std::pow(measure / n_samples, 1. / subject.dimension);
    if (!(spacing > 0))
      break;
    const Findings<dim> found = search_everywhere(layout, subject, lengths, spacing);
    for (const NarrowFeature<dim> &feature : found.features)
      if (features.size() < most_features &&
          std::none_of(features.begin(), features.end(),
                       [&](const auto &known) { return is_same_feature(feature, known); }))
        features.push_back(feature);

    const bool is_blank = found.least == found.greatest && features.empty();
    const bool must_vary = is_blank && is_flat_formula(layout, subject);
    const bool has_speck =
        std::any_of(features.begin(), features.end(), [&](const NarrowFeature<dim> &feature) {
          return 16 * spacing > feature.length &&
                 feature.height > (found.greatest - found.least) / 2;
        });
    const unsigned int last_pass =
        must_vary && sampled.role == Role::source ? 2
        : must_vary || has_speck || (is_blank && found.least == 0 && sampled.function != nullptr)
            ? 1
            : 0;
    if (pass < last_pass)
      continue;
    if (must_vary)
      survey.blanks.push_back({sampled.role, found.least, spacing});
    break;
  }
  survey.features.insert(survey.features.end(), features.begin(), features.end());
}

/// A feature's box in direction d, in the parameter of a patch.
template <int dim>
std::pair<double, double> interval_in(const Patch<dim> &patch, const NarrowFeature<dim> &feature,
                                      const unsigned int d)
{
  return {(feature.lower[d] - patch.lower[d]) / patch.extent[d],
          (feature.upper[d] - patch.lower[d]) / patch.extent[d]};
}

/// Whether an interval all but covers the spans that it touches.
bool fills_spans(const KnotVector &knots, const double from, const double to)
{
  const std::vector<double> &breaks = knots.breakpoints();
  return to - from > 0.9 * (breaks[knots.find_span(std::min(to, 1.)) + 1] -
                            breaks[knots.find_span(std::max(from, 0.))]);
}
} // namespace

template <int dim>
DataSurvey<dim> survey_data(const PatchLayout<dim> &layout, const WeakForm<dim> &form,
                            const std::vector<ProblemFunction<dim>> &functions)
{
  DataSurvey<dim> survey;
  for (const ProblemFunction<dim> &datum : functions)
    for (const Subject<dim> &subject : list_subjects(layout, form, datum))
      survey_subject(layout, subject, survey);
  for (unsigned int c = 0; c < form.traits.n_components && functions.empty(); ++c) {
    Subject<dim> source{{nullptr, &form, c, Role::source}, {}};
    for (const unsigned int k : layout.owned_patches)
      source.regions.push_back(whole_patch<dim>(k));
    survey_subject(layout, source, survey);
  }
  return survey;
}

template <int dim>
double share_in_patch(const NarrowFeature<dim> &feature, const Patch<dim> &patch)
{
  double share = feature.geometry_patch == patch.geometry_patch ? 1 : 0;
  for (unsigned int d = 0; d < dim && share > 0; ++d) {
    const auto [from, to] = interval_in(patch, feature, d);
    if (from < to)
      share *= std::max(std::min(to, 1.) - std::max(from, 0.), 0.) / (to - from);
    else if (from < -1e-6 || from > 1 + 1e-6)
      share = 0;
  }
  return share;
}

template <int dim>
double unresolved_share(const NarrowFeature<dim> &feature, const Patch<dim> &patch,
                        const double slack)
{
  // Points hit a ball for sure if it is wider than the diagonal between them.
  const double diagonal = std::sqrt(1. * dim) / slack;
  const double share = share_in_patch(feature, patch);
  for (unsigned int d = 0; d < dim && share > 0; ++d)
    if (const auto [from, to] = interval_in(patch, feature, d);
        from < to && to - from < diagonal * sample_gap(feature.role, patch.knots[d], from, to) &&
        (feature.role == Role::dirichlet || !fills_spans(patch.knots[d], from, to)))
      return share;
  return 0;
}

template DataSurvey<2> survey_data(const PatchLayout<2> &, const WeakForm<2> &,
                                   const std::vector<ProblemFunction<2>> &);
template DataSurvey<3> survey_data(const PatchLayout<3> &, const WeakForm<3> &,
                                   const std::vector<ProblemFunction<3>> &);
template double share_in_patch(const NarrowFeature<2> &, const Patch<2> &);
template double share_in_patch(const NarrowFeature<3> &, const Patch<3> &);
template double unresolved_share(const NarrowFeature<2> &, const Patch<2> &, double);
template double unresolved_share(const NarrowFeature<3> &, const Patch<3> &, double);
} // namespace dealieti::internal
