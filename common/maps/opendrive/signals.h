#pragma once

#include <map>

#include "common/maps/opendrive/opendrive.h"
#include "common/text/xml_reader.h"

namespace fourway::opendrive {

/// Reads the signals of each road. A reference may be to a signal of any road.
class SignalReader {
 public:
  explicit SignalReader(const XmlElement& root);

  [[nodiscard]] std::vector<Signal> signals_of(const XmlElement& road, Defects& defects) const;

 private:
  struct Known {
    Meaning meaning;
    bool is_referred_to = false;
  };
  [[nodiscard]] Meaning meaning_of(const XmlElement& signal) const;

  std::map<std::string_view, int> groups_;
  std::map<std::string_view, Known> by_id_;
};

}  // namespace fourway::opendrive
