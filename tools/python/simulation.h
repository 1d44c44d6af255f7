#pragma once

#include "autonomy/pilot/trajectory.h"
#include "tools/inputs/inputs.h"
#include "tools/session/session.h"

namespace fourway::tools {

/// What a driver in this process asks for, in the numbers that Python passes.
struct Wish {
  /// python/fourway/_native.py has the same values.
  enum class Kind : std::uint8_t { kPedals, kSetpoint, kTrajectory, kAlongRoute, kExpert };

  Kind kind = Kind::kExpert;
  std::span<const double> values;
  hal::Gear gear = hal::Gear::kDrive;
  hal::Signal signal = hal::Signal::kNone;
};

/// A run that its caller steps. Between steps it rests after `Session::look`, so there is always
/// something to observe. It keeps its own answers, so a copy is a snapshot that can branch off.
class Simulation {
 public:
  /// `words` are KEY=VALUE, as `to_request` in the Python package writes them. Throws InputError.
  explicit Simulation(std::span<const std::string_view> words);

  /// Stops early if the run ends. Returns the reward. Throws InputError for a wish that is unfit.
  double step(const Wish& wish, Tick ticks);
  /// It shows from the next step on, until another replaces it.
  void draw(Sketch sketch) { sketch_ = std::make_shared<const Sketch>(std::move(sketch)); }

  [[nodiscard]] const Session& session() const { return session_; }
  [[nodiscard]] const std::vector<Observation>& observed() const { return origin_->observed; }
  [[nodiscard]] const Warnings& warnings() const { return origin_->warnings; }
  [[nodiscard]] std::string report_json() const;
  /// Runs the answers so far again, into a log. Throws OutputError, or whatever `after_tick` does.
  void save_log(const std::string& path, const std::function<void()>& after_tick) const;

 private:
  struct Origin {
    explicit Origin(std::span<const std::string_view> words);

    RunInputs inputs;
    Setup setup;
    std::vector<Observation> observed;
    Warnings warnings;
  };

  [[nodiscard]] Answer answer_for(const Wish& wish,
                                  std::span<const autonomy::TrajectoryPoint> trajectory) const;
  double step(const Answer& answer);

  std::shared_ptr<const Origin> origin_;
  Session session_;
  std::vector<Reply> replies_;
  std::shared_ptr<const Sketch> sketch_;
};

}  // namespace fourway::tools
