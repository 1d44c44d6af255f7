#include "hal/protocol/velodyne_calibration.h"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

#include <functional>

#include "common/text/errors.h"
#include "common/text/words.h"
#include "common/text/xml_reader.h"

namespace fourway::hal::velodyne {
namespace {

struct Field {
  double LaserCalibration::*member;
  const char* xml_name;
  const char* yaml_name;
  /// XML has degrees and centimetres.
  double xml_unit;
  bool is_required;
};

constexpr double kCentimetreM = 0.01;
constexpr auto kFields = std::to_array<Field>({
    {&LaserCalibration::rotation_rad, "rotCorrection_", "rot_correction", radians(1.0), true},
    {&LaserCalibration::elevation_rad, "vertCorrection_", "vert_correction", radians(1.0), true},
    {&LaserCalibration::range_correction_m, "distCorrection_", "dist_correction", kCentimetreM,
     true},
    {&LaserCalibration::horizontal_offset_m, "horizOffsetCorrection_", "horiz_offset_correction",
     kCentimetreM, false},
    {&LaserCalibration::vertical_offset_m, "vertOffsetCorrection_", "vert_offset_correction",
     kCentimetreM, false},
});

/// Collects the lasers of either format.
class Lasers {
 public:
  using TextOf = std::function<std::string(const char* name)>;

  Lasers(const SourceFile& source, bool is_xml) : file_(source.name), is_xml_(is_xml) {}

  [[noreturn]] void fail(int line, std::string_view cause) const {
    throw InputError(located(file_, line, cause));
  }

  void add(int line, const TextOf& text_of) {
    const std::string id_text = text_of(is_xml_ ? "id_" : "laser_id");
    const std::int64_t id = parse_integer(trim(id_text)).value_or(-1);
    if (id < 0 || id >= std::int64_t{kLasers})
      fail(line, "the laser id " + quote(id_text) + " is not from 0 to 63");
    std::optional<LaserCalibration>& laser = lasers_[static_cast<std::size_t>(id)];
    if (laser) fail(line, fmt::format("laser {} is given twice", id));
    LaserCalibration read;
    for (const Field& field : kFields) {
      const char* const name = is_xml_ ? field.xml_name : field.yaml_name;
      const std::string text = text_of(name);
      const std::optional<double> value = parse_number(trim(text));
      if (!value && (field.is_required || !text.empty()))
        fail(line, fmt::format("laser {}: {} is missing or not a number", id, name));
      read.*field.member = value.value_or(0.0) * (is_xml_ ? field.xml_unit : 1.0);
    }
    if (!read.is_plausible())
      fail(line,
           fmt::format("laser {}: an angle or a length is too large; are the units right?", id));
    laser = read;
  }

  void check_range_unit(const std::string& text) const {
    const double unit_m = parse_number(trim(text)).value_or(0.0) * (is_xml_ ? kCentimetreM : 1.0);
    if (!text.empty() && std::abs(unit_m - kVelodyneRangeUnitM) > 1e-6)
      fail(0, "the range unit " + quote(text) + " is not the HDL-64E's 2 mm");
  }

  [[nodiscard]] VelodyneCalibration all() const {
    VelodyneCalibration calibration;
    for (std::size_t id = 0; id < kLasers; ++id) {
      if (!lasers_[id]) fail(0, fmt::format("has no laser {}; an HDL-64E has 64", id));
      calibration[id] = *lasers_[id];
    }
    return calibration;
  }

 private:
  std::string file_;
  bool is_xml_;
  std::array<std::optional<LaserCalibration>, kLasers> lasers_;
};

void read_xml(const SourceFile& source, Lasers& lasers) {
  const auto content_of = [](const XmlElement& parent, std::string_view path) {
    const std::optional<XmlElement> child = parent.first(path);
    return std::string(child ? child->content() : "");
  };
  const XmlDocument document(source);
  lasers.check_range_unit(content_of(document.root(), "DB/distLSB_"));
  for (const XmlElement& item : document.root().all("DB/points_/item")) {
    lasers.add(item.line(),
               [&](const char* name) { return content_of(item, fmt::format("px/{}", name)); });
  }
}

void read_yaml(const std::string& text, Lasers& lasers) {
  try {
    const YAML::Node root = YAML::Load(text);
    if (!root.IsMap() || !root["lasers"].IsDefined() || !root["lasers"].IsSequence())
      lasers.fail(0, "is neither a db.xml nor YAML with a list of lasers");
    lasers.check_range_unit(root["distance_resolution"].as<std::string>(""));
    for (const YAML::Node& laser : root["lasers"])
      lasers.add(laser.Mark().line + 1,
                 [&](const char* name) { return laser[name].as<std::string>(""); });
  } catch (const YAML::Exception& error) {
    lasers.fail(error.mark.line + 1, error.msg);
  }
}

}  // namespace

VelodyneCalibration read_calibration(const SourceFile& source) {
  const bool is_xml = trim(source.text).starts_with('<');
  Lasers lasers(source, is_xml);
  is_xml ? read_xml(source, lasers) : read_yaml(source.text, lasers);
  return lasers.all();
}

std::string to_yaml(const VelodyneCalibration& calibration) {
  std::string text = "lasers:\n";
  for (std::size_t id = 0; id < kLasers; ++id) {
    text += fmt::format("- {{laser_id: {}", id);
    for (const Field& field : kFields)
      text += fmt::format(", {}: {}", field.yaml_name, calibration[id].*field.member);
    text += "}\n";
  }
  return text;
}

}  // namespace fourway::hal::velodyne
