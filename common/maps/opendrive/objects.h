#pragma once

#include "common/maps/opendrive/opendrive.h"
#include "common/text/xml_reader.h"

namespace fourway::opendrive {

/// Adds the crosswalks, parking spaces and buildings of a road, which `element` has been read into.
void read_objects(const XmlElement& element, const Road& road, Defects& defects,
                  MapFeatures& features);

}  // namespace fourway::opendrive
