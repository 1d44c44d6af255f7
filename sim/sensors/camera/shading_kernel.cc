#include "sim/sensors/camera/shading_kernel.h"

#include <hwy/aligned_allocator.h>

// Highway compiles the rest of this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "sim/sensors/camera/shading_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "sim/sensors/camera/block_lanes.h"
#include "sim/sensors/camera/ground_lanes.h"
#include "sim/sensors/camera/level_lanes.h"

HWY_BEFORE_NAMESPACE();
namespace fourway::sim::HWY_NAMESPACE {
namespace {

/// Calls `draw` for each vector of this row that each item may show in.
template <typename Item, typename Draw>
HWY_NOINLINE void draw_all(const std::vector<const Item*>& items, const Row row, Draw draw) {
  // Whole cells, so that the same pixels are tried however long a vector is.
  constexpr int kCell = Lens::kCellWidthPx;
  for (const Item* shared : items) {
    if (row.y < shared->pixels.first_y || row.y >= shared->pixels.end_y) continue;
    // The compiler knows that a store to the row cannot change a copy.
    const Item item = *shared;
    const int end_x = (item.pixels.end_x + kCell - 1) / kCell * kCell;
    for (int x = item.pixels.first_x / kCell * kCell; x < end_x; x += lanes()) draw(item, x, row);
  }
}

/// The items that may show in the rows from `first_y` up to `end_y`.
template <typename Item>
void choose(const std::vector<Item>& items, int first_y, int end_y,
            std::vector<const Item*>& chosen) {
  chosen.clear();
  for (const Item& item : items) {
    if (item.pixels.first_y < end_y && item.pixels.end_y > first_y) chosen.push_back(&item);
  }
}

/// What may show in a few rows.
struct Band {
  static constexpr int kRows = 8;

  void begin_at(const Shot& shot, int y) {
    choose(shot.patches, y, y + kRows, patches);
    choose(shot.shadows, y, y + kRows, shadows);
    choose(shot.blocks, y, y + kRows, blocks);
  }

  std::vector<const Shot::Patch*> patches;
  std::vector<const Shot::Shadow*> shadows;
  std::vector<const Shot::Block*> blocks;
};

void shade_row(const LocalTerrain& terrain, const Shot& shot, const Band& band, Edges edges,
               Row row) {
  if (cross_cells(shot, row.y, edges)) {
    find_kerbs(terrain, edges);
    meet_ground(edges, row);
    roughen_ground(shot.texture_m, shot.sunlight + shot.skylight, row);
    draw_all(band.patches, row,
             [](const Shot::Patch& patch, int x, Row in) HWY_ATTR { lay(patch, x, in); });
    draw_all(band.shadows, row,
             [skylight = shot.skylight](const Shot::Shadow& shadow, int x, Row in)
                 HWY_ATTR { cast(shadow, skylight, x, in); });
  } else {
    clear_to_sky(row);
  }
  draw_all(band.blocks, row,
           [](const Shot::Block& block, int x, Row in) HWY_ATTR { meet(block, x, in); });
}

template <typename Value>
auto aligned_zeros(int count) {
  auto values = hwy::AllocateAligned<Value>(static_cast<std::size_t>(count));
  std::fill_n(values.get(), count, Value{});
  return values;
}

void shade_rows(const Lens& lens, const LocalTerrain& terrain, const Shot& shot,
                ColourImage& picture) {
  const int width = lens.lefts().width();
  const int edge_count = shot.corners.front().width();
  const auto of_row = aligned_zeros<float>(Row::kPlanes * width);
  const auto of_edges = aligned_zeros<float>(Edges::kPlanes * edge_count);
  const auto words = aligned_zeros<std::int32_t>(width);
  const Edges edges{of_edges.get(), edge_count};
  Band band;
  NoiseStrip strip(shot.noise_seed, width);
  for (int y = 0; y < lens.height_px(); ++y) {
    if (y % Band::kRows == 0) band.begin_at(shot, y);
    const Row row{of_row.get(), &lens.lefts().at(0, y), &lens.ups().at(0, y), width, y};
    shade_row(terrain, shot, band, edges, row);
    expose(edges, row);
    develop(row, strip.next_row(), words.get());
    pack(words.get(), picture.row(y));
  }
}

}  // namespace
}  // namespace fourway::sim::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace fourway::sim {

HWY_EXPORT(shade_rows);

ColourImage shade(const Lens& lens, const LocalTerrain& terrain, const Shot& shot) {
  static_assert(sizeof(Rgb) == 3, "pixels are stored as bytes");
  const std::size_t count =
      static_cast<std::size_t>(lens.width_px()) * static_cast<std::size_t>(lens.height_px());
  ColourImage picture(lens.width_px(), lens.height_px(), std::vector<Rgb>(count, Rgb{}));
  HWY_DYNAMIC_DISPATCH(shade_rows)(lens, terrain, shot, picture);
  return picture;
}

}  // namespace fourway::sim
#endif
