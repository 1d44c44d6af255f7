#include "autonomy/calibration/calibration.h"
#include "common/io/output_file.h"
#include "tools/cli/commands.h"
#include "tools/inputs/output_guard.h"
#include "tools/inputs/prepare.h"
#include "tools/log/log_format.h"
#include "tools/log/mcap_reader.h"
#include "tools/log/recording.h"
#include "tools/report/calibration_report.h"

namespace fourway::tools {
namespace {

struct Request {
  std::string log;
  std::optional<std::string> out;
  std::optional<std::string> vehicle_profile;
  bool as_json = false;
};

void take_frames(const Recording& recording, autonomy::Survey& survey) {
  hal::SensorFrame frame;
  mcap::read_file(recording.path, {{}, [&](std::string_view topic, std::string_view payload) {
                                     if (topic != log_format::kFrameTopic) return true;
                                     log_format::decode_frame(payload, frame);
                                     survey.add(frame);
                                     return !survey.is_full();
                                   }});
}

/// It is only shown beside the result.
std::optional<autonomy::LidarTerms> truth_of(const Recording& recording) {
  if (recording.is_of_drive) return std::nullopt;
  return autonomy::terms_of(
      prepare_quietly(recording.inputs).stage->vehicle.actual.profile.velodyne);
}

ExitCode calibrate(const Request& request, const Console& console) {
  const Recording recording = open_recording(request.log);
  if (!recording.has_frames)
    throw InputError(located(request.log, 0, "has no sensor frames; --record-sensors keeps them"));
  const SourceFile start =
      request.vehicle_profile
          ? read_source_file(Library::find().vehicle_path(request.vehicle_profile))
          : recording.inputs.vehicle;
  guard_outputs({{"--out", request.out}}, {request.log, start.name});
  const hal::VehicleProfile vehicle = hal::read_vehicle_profile(JsonDocument(start).root());
  autonomy::Survey survey(vehicle);
  take_frames(recording, survey);
  if (survey.views().empty())
    throw InputError(located(request.log, 0, "has no Velodyne sweep for which the pose is known"));

  const CalibrationReport report{autonomy::calibrate(survey, vehicle.velodyne),
                                 autonomy::terms_of(vehicle.velodyne), truth_of(recording),
                                 survey.views().size(), survey.length_m()};
  const bool writes = request.out && report.tells_anything();
  if (writes) write_whole_file(*request.out, calibrated_profile(start, report));
  console.leaving_room_for({request.out})
      .result(request.as_json ? to_json(report) : to_text(report));
  if (request.out && !writes) console.warn({*request.out + " was not written"});
  return report.tells_all() ? ExitCode::kDone : ExitCode::kFailed;
}

}  // namespace

Action define_calibrate(Options& options) {
  const auto request = std::make_shared<Request>();
  options.text("log", request->log, "LOG", "Of a drive, or of a run with --record-sensors");
  options.require("log");
  options.text("--out", request->out, "F.json", "Writes the vehicle profile, with what was found");
  options.text("--vehicle-profile", request->vehicle_profile, "NAME|FILE",
               "The profile to start from (default: the log's)");
  options.flag("--json", request->as_json, "Prints JSON, with every laser");
  return [request](const Console& console) { return calibrate(*request, console); };
}

}  // namespace fourway::tools
