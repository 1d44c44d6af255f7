#pragma once

#include "common/maps/opendrive/opendrive.h"
#include "common/text/xml_reader.h"

namespace fourway::opendrive {

/// Collects the crosswalks, parking spaces and buildings of each road.
class ObjectReader {
 public:
  /// `element` has been read into `road`. Throws InputError once there are too many.
  void read(const XmlElement& element, const Road& road, Defects& defects);
  MapFeatures take() { return std::move(features_); }

 private:
  void add(const XmlElement& object, std::string_view type, Polygon outline);

  MapFeatures features_;
  /// Those that are left out count too: one short `<repeat>` can make 100,000 of them.
  std::size_t copies_ = 0;
};

}  // namespace fourway::opendrive
