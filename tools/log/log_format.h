#pragma once

#include <string>

#include "tools/session/session.h"

/// The names and layouts that docs/logs.md promises.
namespace fourway::tools::log_format {

inline constexpr int kVersion = 1;

inline constexpr std::string_view kScenarioFile = "scenario.json";
/// The usual ending of the map's format follows.
inline constexpr std::string_view kMapFileStem = "course.";
inline constexpr std::string_view kMdfFile = "mission.mdf";
inline constexpr std::string_view kStoryFile = "scenario.xosc";
/// A number that keeps them in order follows, then a slash and the file's own name.
inline constexpr std::string_view kCatalogFolder = "catalogs/";
inline constexpr std::string_view kDriverFile = "driver.json";
inline constexpr std::string_view kVehicleFile = "vehicle.json";
/// The last of the inputs, so a log that has it has them all.
inline constexpr std::string_view kRunFile = "run.json";
/// Its `source`, if there was no simulated world.
inline constexpr std::string_view kDriveSource = "drive";
inline constexpr std::string_view kReportFile = "report.json";
inline constexpr std::string_view kScorecardFile = "scorecard.txt";
/// Present if a person, not the referee, ended the run.
inline constexpr std::string_view kStoppedFile = "stopped.txt";

inline constexpr std::string_view kTickTopic = "/fourway/tick";
inline constexpr std::string_view kTraceTopic = "/fourway/trace";
inline constexpr std::string_view kInputTopic = "/fourway/input";
inline constexpr std::string_view kAnswerTopic = "/fourway/answer";
/// It follows the answer that it came with.
inline constexpr std::string_view kSketchTopic = "/fourway/draw";
inline constexpr std::string_view kFrameTopic = "/fourway/frame";

/// What one cycle came to.
struct TickRecord {
  hal::Command command;
  PartHashes hashes{};
};

std::string encode(const TickRecord& tick);
/// Throws Malformed.
TickRecord decode_tick(std::string_view bytes);

/// Holds the value of a reading only if it is new.
std::string encode(const hal::SensorFrame& frame);
/// Turns the frame before into this one. Throws Malformed.
void decode_frame(std::string_view bytes, hal::SensorFrame& frame);

std::string encode(const Answer& answer);
/// Throws Malformed.
Answer decode_answer(std::string_view bytes);

}  // namespace fourway::tools::log_format
