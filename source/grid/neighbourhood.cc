#include "grid/neighbourhood.h"

#include "base/communication.h"

#include <algorithm>
#include <numeric>

namespace dealieti::internal
{
namespace
{
void sort_without_repeats(std::vector<unsigned int> &numbers)
{
  std::sort(numbers.begin(), numbers.end());
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
}

/// Cuts neighbourhoods out of a whole layout, each in a time that goes with its own size.
template <int dim>
class NeighbourhoodCutter
{
public:
  explicit NeighbourhoodCutter(const PatchLayout<dim> &whole)
      : whole(whole), topology(whole.topology), entity_starts(topology.entities.size() + 2),
        parts_by_entity(topology.parts.size()), new_entity(topology.entities.size(), absent),
        new_part(topology.parts.size()), new_facet(whole.facets.size())
  {
    for (const Part<dim> &part : topology.parts)
      ++entity_starts[part.entity + 2];
    std::partial_sum(entity_starts.begin(), entity_starts.end(), entity_starts.begin());
    for (unsigned int i = 0; i < topology.parts.size(); ++i)
      parts_by_entity[entity_starts[topology.parts[i].entity + 1]++] = i;
    for (unsigned int i = 0; dim == 2 && i < whole.facets.size(); ++i)
      if (whole.facets[i].kind == FacetKind::boundary)
        common_facets.push_back(i);
  }

  /// The parts, the entities and the facets.
  Message cut_around(const std::vector<unsigned int> &patches)
  {
    std::vector<unsigned int> facets = common_facets;
    for (const unsigned int i : common_facets)
      include_entities_in(whole.facets[i]);
    for (const unsigned int k : patches) {
      include_entities_of(k);
      for (unsigned int i = whole.facets_of(k).begin; i < whole.facets_of(k).end; ++i) {
        facets.push_back(i);
        if (!whole.facets[i].is_interface())
          continue;
        facets.push_back(whole.facets[i].partner);
        if (dim == 2)
          include_entities_of(whole.facets[facets.back()].patch);
      }
    }
    const std::vector<unsigned int> parts = complete_entities();
    for (std::size_t j = 0; j < parts.size(); ++j) {
      const unsigned int k = topology.parts[parts[j]].patch;
      if (j == 0 || k != topology.parts[parts[j - 1]].patch)
        for (unsigned int i = whole.facets_of(k).begin; i < whole.facets_of(k).end; ++i)
          if (whole.facets[i].kind == FacetKind::boundary)
            facets.push_back(i);
    }
    sort_without_repeats(facets);
    return renumber(parts, facets);
  }

private:
  static constexpr unsigned int absent = numbers::invalid_unsigned_int;

  void include(const unsigned int entity)
  {
    if (std::exchange(new_entity[entity], 0) == absent)
      entities.push_back(entity);
  }

  void include_entities_of(const unsigned int k)
  {
    for (unsigned int i = topology.parts_of(k).begin; i < topology.parts_of(k).end; ++i)
      include(topology.parts[i].entity);
  }

  void include_entities_in(const PatchBox<dim> &box)
  {
    const auto [begin, end] = topology.parts_of(box.patch);
    for (unsigned int i = begin; i < end; ++i)
      if (box.holds(topology.parts[i]))
        include(topology.parts[i].entity);
  }

  /// Adds what lies in the masters, and returns the parts of all entities.
  std::vector<unsigned int> complete_entities()
  {
    std::vector<unsigned int> parts;
    for (std::size_t n_done = 0; n_done < entities.size();) {
      const unsigned int entity = entities[n_done++];
      include_entities_in(topology.parts[topology.entities[entity].master]);
      parts.insert(parts.end(), parts_by_entity.begin() + entity_starts[entity],
                   parts_by_entity.begin() + entity_starts[entity + 1]);
    }
    std::sort(entities.begin(), entities.end());
    std::sort(parts.begin(), parts.end());
    return parts;
  }

  template <typename Item, typename Change>
  static void write_changed(const std::vector<Item> &all, const std::vector<unsigned int> &chosen,
                            Message &message, const Change &change)
  {
    std::vector<Item> items;
    items.reserve(chosen.size());
    for (const unsigned int i : chosen)
      change(items.emplace_back(all[i]));
    message.write_objects(items);
  }

  Message renumber(const std::vector<unsigned int> &parts, const std::vector<unsigned int> &facets)
  {
    const auto count_off = [](const std::vector<unsigned int> &chosen,
                              std::vector<unsigned int> &new_numbers) {
      for (unsigned int i = 0; i < chosen.size(); ++i)
        new_numbers[chosen[i]] = i;
    };
    count_off(entities, new_entity);
    count_off(parts, new_part);
    count_off(facets, new_facet);
    Message message;
    write_changed(topology.parts, parts, message,
                  [&](Part<dim> &part) { part.entity = new_entity[part.entity]; });
    write_changed(topology.entities, entities, message,
                  [&](Entity &entity) { entity.master = new_part[entity.master]; });
    write_changed(whole.facets, facets, message, [&](Facet<dim> &facet) {
      facet.partner = facet.is_interface() ? new_facet[facet.partner] : facet.partner;
    });
    for (const unsigned int entity : std::exchange(entities, {}))
      new_entity[entity] = absent;
    return message;
  }

  const PatchLayout<dim> &whole;
  const Topology<dim> &topology;
  std::vector<unsigned int> entity_starts;
  std::vector<unsigned int> parts_by_entity;
  /// Those that every rank gets.
  std::vector<unsigned int> common_facets;
  /// Those of the neighbourhood at hand.
  std::vector<unsigned int> entities;
  std::vector<unsigned int> new_entity;
  std::vector<unsigned int> new_part;
  std::vector<unsigned int> new_facet;
};
} // namespace

template <int dim>
void share_neighbourhoods(PatchLayout<dim> &layout)
{
  if (n_ranks(layout.communicator) == 1)
    return;
  Messages outgoing;
  collectively(layout.communicator, [&] {
    if (this_rank(layout.communicator) > 0)
      return;
    std::vector<std::vector<unsigned int>> patches_by_rank(n_ranks(layout.communicator));
    for (unsigned int k = 0; k < layout.owners.size(); ++k)
      patches_by_rank[layout.owners[k]].push_back(k);
    NeighbourhoodCutter<dim> cutter(layout);
    for (unsigned int rank = 0; rank < patches_by_rank.size(); ++rank)
      outgoing[rank] = cutter.cut_around(patches_by_rank[rank]);
    layout.topology.parts = std::vector<Part<dim>>();
    layout.facets = std::vector<Facet<dim>>();
  });
  Message message = std::move(exchange(std::move(outgoing), layout.communicator).at(0));
  layout.topology.parts = message.read_objects<Part<dim>>();
  layout.topology.entities = message.read_objects<Entity>();
  layout.facets = message.read_objects<Facet<dim>>();
  layout.topology.part_starts = starts_by_patch(layout.topology.parts, layout.patches.size());
  layout.facet_starts = starts_by_patch(layout.facets, layout.patches.size());
}

template void share_neighbourhoods(PatchLayout<2> &);
template void share_neighbourhoods(PatchLayout<3> &);
} // namespace dealieti::internal
