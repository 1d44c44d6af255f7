#include "common/maps/opendrive/signals.h"

#include <array>

#include "common/text/words.h"

namespace fourway::opendrive {
namespace {

/// The numbers of Germany's catalogue, which the standard borrows, and those of the US manual.
constexpr std::array<std::pair<std::string_view, Control>, 6> kSigns{{{"206", Control::kStop},
                                                                      {"R1-1", Control::kStop},
                                                                      {"205", Control::kGiveWay},
                                                                      {"R1-2", Control::kGiveWay},
                                                                      {"301", Control::kPriority},
                                                                      {"306", Control::kPriority}}};
constexpr std::array<std::string_view, 3> kLightsNotForCars{"1000002", "1000007", "1000013"};

Control control_of(const XmlElement& signal) {
  const std::string_view type = signal.text("type");
  for (const auto& [number, control] : kSigns) {
    if (type == number) return control;
  }
  const bool is_light = signal.text("dynamic") == "yes" && type.starts_with("10000") &&
                        std::count(kLightsNotForCars.begin(), kLightsNotForCars.end(), type) == 0;
  return is_light ? Control::kLight : Control::kNone;
}

std::optional<double> limit_of_mps(const XmlElement& signal) {
  const std::string_view type = signal.text("type");
  const double value = parse_number(signal.text("value")).value_or(0.0);
  if ((type != "274" && type != "R2-1") || value <= 0.0) return std::nullopt;
  const std::string_view unit = signal.text("unit");
  // No sign shows a fraction, so one is in metres a second, whatever unit its exporter wrote.
  if (unit == "m/s" || value != std::floor(value)) return value;
  return value * (unit == "mph" || (unit.empty() && type == "R2-1") ? kMpsPerMph : kMpsPerKph);
}

Signal read_signal(const XmlElement& element, const Meaning& meaning) {
  Signal signal{meaning, element.line(), element.number("s"), {}, {}};
  if (const std::string_view way = element.text("orientation"); way == "+" || way == "-")
    signal.is_forward = way == "+";
  for (const XmlElement& range : element.all("validity")) {
    const int from = range.integer("fromLane");
    const int to = range.integer("toLane");
    // Exporters write the centre lane alone where they mean nothing.
    if (from != 0 || to != 0) signal.lanes.emplace_back(std::min(from, to), std::max(from, to));
  }
  return signal;
}

}  // namespace

Meaning SignalReader::meaning_of(const XmlElement& signal) const {
  Meaning meaning{control_of(signal), limit_of_mps(signal), {}};
  // An arrow's controller is not that of the lanes as a whole.
  const auto group = groups_.find(signal.text("id"));
  if (group != groups_.end() && signal.text("type") == "1000001") meaning.group = group->second;
  return meaning;
}

SignalReader::SignalReader(const XmlElement& root) {
  std::vector<XmlElement> controllers = root.all("controller");
  std::stable_sort(controllers.begin(), controllers.end(), [](const auto& a, const auto& b) {
    return a.number_or("sequence", 0.0) < b.number_or("sequence", 0.0);
  });
  for (std::size_t i = 0; i < controllers.size(); ++i) {
    for (const XmlElement& control : controllers[i].all("control"))
      groups_.try_emplace(control.text("signalId"), static_cast<int>(i));
  }
  for (const XmlElement& signal : root.all("road/signals/signal"))
    by_id_.try_emplace(signal.text("id"), Known{meaning_of(signal)});
  for (const XmlElement& reference : root.all("road/signals/signalReference")) {
    if (const auto known = by_id_.find(reference.text("id")); known != by_id_.end())
      known->second.is_referred_to = true;
  }
}

std::vector<Signal> SignalReader::signals_of(const XmlElement& road, Defects& defects) const {
  std::vector<Signal> signals;
  for (const XmlElement& element : road.all("signals/signal")) {
    const Meaning meaning = meaning_of(element);
    if (!meaning.matters()) continue;
    Signal signal = read_signal(element, meaning);
    // Where its post stands says little, if its references say whom it rules.
    if (!signal.lanes.empty() || !by_id_.at(element.text("id")).is_referred_to)
      signals.push_back(std::move(signal));
  }
  for (const XmlElement& element : road.all("signals/signalReference")) {
    const auto known = by_id_.find(element.text("id"));
    if (known == by_id_.end()) {
      defects.note(element.line(), "<signalReference> " + quote(element.text("id")),
                   "is to no signal, and is left out");
    } else if (known->second.meaning.matters()) {
      signals.push_back(read_signal(element, known->second.meaning));
    }
  }
  return signals;
}

}  // namespace fourway::opendrive
