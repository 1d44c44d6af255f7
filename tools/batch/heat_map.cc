#include "tools/batch/heat_map.h"

#include <fmt/core.h>

#include <set>

#include "common/text/escape.h"
#include "common/text/words.h"

namespace fourway::tools {
namespace {

/// Numbers with more values than this are grouped into this many bands.
constexpr std::size_t kMostBands = 12;

/// The values that one key takes.
struct Axis {
  std::string name;
  std::vector<std::string> labels;
  /// For each case, its place among those.
  std::vector<std::size_t> places;
};

struct Cell {
  std::uint64_t runs = 0;
  std::uint64_t passed = 0;
  std::uint64_t clean = 0;
  std::uint64_t contacts = 0;

  void add(const Tally& tally) {
    runs += tally.runs;
    passed += tally.passed;
    clean += tally.clean;
    contacts += tally.contacts;
  }
  [[nodiscard]] double fraction(std::uint64_t part) const {
    return static_cast<double>(part) / static_cast<double>(runs);
  }
};

/// Numbers come first, in their own order.
Axis axis_of(const std::string& key, const std::vector<std::string>& values) {
  using Value = std::pair<double, std::string>;
  const auto value_of = [](const std::string& text) {
    return Value{parse_number(text).value_or(kInfinity), text};
  };
  std::map<Value, std::size_t> places;
  for (const std::string& text : values) places[value_of(text)];
  const std::size_t bands = places.rbegin()->first.first < kInfinity
                                ? std::min(places.size(), kMostBands)
                                : places.size();
  Axis axis{key.substr(key.starts_with("parameters.") ? key.find('.') + 1 : 0), {}, {}};
  std::size_t rank = 0;
  std::string first;
  for (auto& [value, place] : places) {
    place = rank++ * bands / places.size();
    if (place == axis.labels.size()) {
      first = axis.labels.emplace_back(value.second);
    } else {
      axis.labels.back() = first + " to " + value.second;
    }
  }
  for (const std::string& text : values) axis.places.push_back(places[value_of(text)]);
  return axis;
}

/// Only the keys that take more than one value.
std::vector<Axis> axes_of(Cases cases) {
  std::map<std::string, std::vector<std::string>> values;
  for (std::size_t i = 0; i < cases.size(); ++i) {
    for (const std::string& setting : cases[i].variation) {
      const std::size_t equals = setting.find('=');
      values.try_emplace(setting.substr(0, equals), cases.size(), "–").first->second[i] =
          setting.substr(equals + 1);
    }
  }
  std::vector<Axis> axes;
  for (const auto& [key, its_values] : values) {
    Axis axis = axis_of(key, its_values);
    if (axis.labels.size() > 1) axes.push_back(std::move(axis));
  }
  return axes;
}

std::vector<Cell> cells_along(const Axis& axis, const Digest& digest, Cases cases) {
  std::vector<Cell> cells(axis.labels.size());
  for (std::size_t i = 0; i < cases.size(); ++i) cells[axis.places[i]].add(digest.of(cases[i]));
  return cells;
}

/// It grows with the share of the outcomes' variance that a key explains; failures count most.
double telling(const std::vector<Cell>& cells) {
  constexpr double kUncleanWeight = 0.01;
  double sum = 0.0;
  for (const Cell& cell : cells) {
    if (cell.runs > 0)
      sum += static_cast<double>(cell.runs) * (square(cell.fraction(cell.runs - cell.passed)) +
                                               kUncleanWeight * square(cell.fraction(cell.clean)));
  }
  return sum;
}

/// Whether the one's value can be told from the other's.
bool follows_from(const Axis& one, const Axis& other) {
  std::set<std::pair<std::size_t, std::size_t>> pairs;
  for (std::size_t i = 0; i < one.places.size(); ++i) pairs.emplace(one.places[i], other.places[i]);
  return pairs.size() == other.labels.size();
}

std::string draw(const Cell& cell) {
  constexpr double kPalestPercent = 22.0;
  constexpr double kDeepestPercent = 70.0;
  if (cell.runs == 0) return "<td></td>";
  const bool has_failed = cell.passed < cell.runs;
  const char* const colour = has_failed ? "bad" : (cell.clean < cell.runs ? "fair" : "good");
  const double depth = cell.fraction(cell.runs - (has_failed ? cell.passed : cell.clean));
  return fmt::format(
      R"x(<td title="{} passed, {} clean, {} with a contact" style="background:color-mix(in srgb,var(--{}) {:.0f}%,var(--card))">{}/{}</td>)x",
      cell.passed, cell.clean, cell.contacts, colour, mix(kPalestPercent, kDeepestPercent, depth),
      cell.passed, cell.runs);
}

std::string heads(const std::string& corner, const Axis& across) {
  std::string row = "<tr><th>" + escape_xml(corner) + "</th>";
  for (const std::string& label : across.labels) row += "<th>" + escape_xml(label) + "</th>";
  return row + "</tr>\n";
}

std::string row_of(const std::string& label, std::span<const Cell> cells) {
  std::string row = "<tr><th>" + escape_xml(label) + "</th>";
  for (const Cell& cell : cells) row += draw(cell);
  return row + "</tr>\n";
}

std::string heat_table(const std::string& rows) {
  return R"(<div class="scroll"><table class="heat">)" + rows + "</table></div>\n";
}

std::string heat_map(const Axis& across, const Axis& down, const Digest& digest, Cases cases) {
  std::vector<std::vector<Cell>> cells(down.labels.size(), std::vector<Cell>(across.labels.size()));
  for (std::size_t i = 0; i < cases.size(); ++i)
    cells[down.places[i]][across.places[i]].add(digest.of(cases[i]));
  std::string rows = heads(fmt::format("{} ↓  {} →", down.name, across.name), across);
  for (std::size_t i = 0; i < cells.size(); ++i) rows += row_of(down.labels[i], cells[i]);
  return heat_table(rows);
}

}  // namespace

std::string outcome_against_parameters(const Digest& digest, Cases cases) {
  std::vector<Axis> axes = axes_of(cases);
  if (axes.empty()) return {};
  std::stable_sort(axes.begin(), axes.end(), [&](const Axis& a, const Axis& b) {
    return telling(cells_along(a, digest, cases)) > telling(cells_along(b, digest, cases));
  });
  std::string html =
      "<h3>Outcome against parameters</h3><p class=\"soft\">Runs that passed, of those made. Green "
      "is all clean; amber has violations; red has failures.</p>\n";
  const auto second = std::find_if(axes.begin() + 1, axes.end(), [&](const Axis& axis) {
    return !follows_from(axis, axes.front());
  });
  if (second != axes.end()) html += heat_map(axes.front(), *second, digest, cases);
  for (const Axis& axis : axes)
    html += heat_table(heads(axis.name, axis) + row_of("", cells_along(axis, digest, cases)));
  return html;
}

}  // namespace fourway::tools
