#pragma once

#include "sim/traffic/human.h"
#include "sim/traffic/outlook.h"

namespace fourway::sim {

/// Lets a driver plan a way round what is slow or stands ahead, or the room for a tight turn, and
/// start on it once the other lanes are free. Call it once a tick.
void consider_detour(Human& human, const Outlook& outlook);

/// Whether a vehicle has the room that its length needs to go through its gate now.
bool has_room_at_gate(Human& human, const Outlook& outlook);
void start_detour(Human& human, const Outlook& outlook);

/// Marks the lanes that a driver on a detour has yet to leave.
void add_reservations(const Human& human, const Outlook& outlook);

}  // namespace fourway::sim
