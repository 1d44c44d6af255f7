// The C functions that python/fourway/_native.py calls. They are private to that package, so any
// version may change them. Python has let go of its lock for as long as one runs.

#include <atomic>
#include <cstring>
#include <thread>

#include "common/text/json_writer.h"
#include "common/text/words.h"
#include "tools/draw/top_view.h"
#include "tools/observe/observations.h"
#include "tools/process/interrupt.h"
#include "tools/python/simulation.h"
#include "tools/report/version.h"

namespace fourway::tools {
namespace {

enum Status : std::uint8_t { kDone, kBadInput, kOutputFailed, kInterrupted, kInternal };

/// The message of this thread's last failure, or the text that it last asked for.
std::string& last_text() {
  thread_local std::string text;
  return text;
}

template <typename Work>
int guarded(Work work) noexcept {
  const auto fail = [](Status status, const std::exception& error) {
    last_text() = error.what();
    return status;
  };
  try {
    work();
    return kDone;
  } catch (const InputError& error) {
    return fail(kBadInput, error);
  } catch (const OutputError& error) {
    return fail(kOutputFailed, error);
  } catch (const Interrupted& error) {
    return fail(kInterrupted, error);
  } catch (const std::exception& error) {
    return fail(kInternal, error);
  }
}

/// Each ends with a zero, and an empty one ends them all.
std::vector<std::string_view> split_words(const char* words) {
  std::vector<std::string_view> all;
  while (*words != '\0') words += all.emplace_back(words).size() + 1;
  return all;
}

/// Each of `tables` has a row of `sizes` numbers for each simulation.
void observe_all(const Simulation& simulation, void* const* tables, const std::size_t* sizes,
                 std::size_t row) {
  const Session& session = simulation.session();
  for (std::size_t i = 0; i < simulation.observed().size(); ++i) {
    const Observation what = simulation.observed()[i];
    const std::size_t size = size_of(what, session);
    if (size != sizes[i]) throw InputError("the scenarios' cameras differ in size");
    if (what != Observation::kCamera) {
      observe(what, session, {static_cast<float*>(tables[i]) + row * size, size});
      continue;
    }
    char* const pixels = static_cast<char*>(tables[i]) + row * size;
    const hal::Reading<hal::Picture>& camera = session.world().frame().camera();
    if (camera.age_s < hal::kStaleS) {
      std::memcpy(pixels, camera.value->pixels().data(), size);
    } else {
      std::memset(pixels, 0, size);
    }
  }
}

std::string describe(const Simulation& simulation) {
  JsonWriter json;
  json.begin_object().key("shapes").begin_array();
  for (const Observation what : simulation.observed()) {
    json.begin_array();
    for (const std::size_t length : shape_of(what, simulation.session())) json.integer(length);
    json.end_array();
  }
  json.end_array().key("warnings").texts(simulation.warnings());
  const hal::VehicleProfile& vehicle = simulation.session().stack().briefing().vehicle;
  json.key("steering_limit_rad").number(vehicle.steering.limit_rad, 6);
  return json.end_object().str();
}

/// Calls `work` with each number under `count`, and throws the failure of the lowest that has one.
template <typename Work>
void in_parallel(std::size_t count, std::size_t threads, Work work) {
  std::vector<std::exception_ptr> failures(count);
  std::atomic<std::size_t> next = 0;
  const auto serve = [&] {
    for (std::size_t i = next++; i < count; i = next++) {
      try {
        work(i);
      } catch (...) {
        failures[i] = std::current_exception();
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    while (helpers.size() + 1 < std::min(threads, count)) helpers.emplace_back(serve);
    serve();
  }
  for (const std::exception_ptr& failure : failures) {
    if (failure) std::rethrow_exception(failure);
  }
}

}  // namespace

/// One step of some simulations.
struct Steps {
  std::size_t count;
  std::size_t threads;
  Simulation** simulations;
  /// For each, null, or the words of a new one that takes its place instead of stepping.
  const char** restarts;
  int kind;
  int gear;
  int signal;
  int ticks;
  std::size_t values_each;
  const double* values;
  /// Null if nothing is to be observed.
  void** tables;
  const std::size_t* sizes;
  /// For each: the reward, the tick, and 0 while it goes on, 1 once it has ended, 2 if by the
  /// clock.
  double* results;
};

#pragma GCC visibility push(default)
extern "C" {

const char* fourway_text() { return last_text().c_str(); }

int fourway_version() {
  return guarded([] { last_text() = version(); });
}

int fourway_scenarios() {
  return guarded([] { last_text() = join(Library::find().scenario_names(), "\n"); });
}

int fourway_step(const Steps* steps) {
  return guarded([&] {
    in_parallel(steps->count, steps->threads, [&](std::size_t i) {
      Simulation*& simulation = steps->simulations[i];
      double* const results = steps->results + 3 * i;
      results[0] = 0.0;
      if (steps->restarts[i] != nullptr) {
        auto fresh = std::make_unique<Simulation>(split_words(steps->restarts[i]));
        const std::unique_ptr<Simulation> old(std::exchange(simulation, fresh.release()));
      } else {
        results[0] = simulation->step({static_cast<Wish::Kind>(steps->kind),
                                       {steps->values + i * steps->values_each, steps->values_each},
                                       static_cast<hal::Gear>(steps->gear),
                                       static_cast<hal::Signal>(steps->signal)},
                                      steps->ticks);
      }
      const Session& session = simulation->session();
      results[1] = static_cast<double>(session.world().tick());
      const bool is_time_up = session.referee().outcome() == sim::Outcome::kTimeUp;
      results[2] = session.is_over() ? (is_time_up ? 2.0 : 1.0) : 0.0;
      if (steps->tables != nullptr) observe_all(*simulation, steps->tables, steps->sizes, i);
    });
  });
}

int fourway_copy(const Simulation* simulation, Simulation** copy) {
  return guarded([&] { *copy = std::make_unique<Simulation>(*simulation).release(); });
}

void fourway_close(Simulation* simulation) { const std::unique_ptr<Simulation> closed(simulation); }

int fourway_describe(const Simulation* simulation) {
  return guarded([&] { last_text() = describe(*simulation); });
}

int fourway_report(const Simulation* simulation) {
  return guarded([&] { last_text() = simulation->report_json(); });
}

/// `is_wanted` is asked once a simulated second, so that Python can see to its signals.
int fourway_save_log(const Simulation* simulation, const char* path, int (*is_wanted)()) {
  return guarded([&] {
    Tick ticks = 0;
    simulation->save_log(path, [&] {
      if (++ticks % kTicksPerSecond == 0 && is_wanted() == 0) throw Interrupted(SIGINT);
    });
  });
}

int fourway_draw(Simulation* simulation, const char* json) {
  return guarded([&] { simulation->draw(read_sketch(JsonDocument({"draw", json}).root())); });
}

int fourway_render(const Simulation* simulation, int side_px, double side_m, void* pixels) {
  return guarded([&] {
    const ColourImage picture = draw_top_view(simulation->session(), side_px, side_m);
    std::memcpy(pixels, picture.pixels().data(), picture.pixels().size_bytes());
  });
}

}  // extern "C"
#pragma GCC visibility pop

}  // namespace fourway::tools
