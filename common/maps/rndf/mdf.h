#pragma once

#include <string>
#include <vector>

#include "common/road/waypoint_id.h"
#include "common/text/errors.h"
#include "common/text/source_file.h"

namespace fourway {

inline constexpr std::size_t kMostCheckpoints = 10'000;

/// A Mission Data File as written, with the lines that its records came from.
struct Mdf {
  struct Checkpoint {
    CheckpointId id{};
    int line = 0;
  };
  struct SpeedLimit {
    AreaId area{};
    /// Zero when none is set.
    double maximum_mps = 0.0;
    int line = 0;
  };

  std::string file;
  std::vector<Checkpoint> checkpoints;
  std::vector<SpeedLimit> speed_limits;
};

/// Throws InputError at the first record that cannot be understood.
Mdf read_mdf(const SourceFile& source, Warnings& warnings);

}  // namespace fourway
