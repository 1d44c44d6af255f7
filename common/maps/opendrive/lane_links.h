#pragma once

#include "common/maps/opendrive/opendrive.h"

namespace fourway::opendrive {

/// One end of a lane section.
struct SectionEnd {
  std::size_t road = 0;
  std::size_t section = 0;
  End end = End::kStart;
};

/// Two sections that meet, and the lanes of theirs that are said to, whichever way traffic goes.
struct Contact {
  SectionEnd one;
  SectionEnd other;
  std::vector<std::pair<int, int>> lanes;
};

/// Files state a link from either side, or only in the junction, so all of these are given.
std::vector<Contact> find_contacts(const Document& document, Defects& defects);

}  // namespace fourway::opendrive
