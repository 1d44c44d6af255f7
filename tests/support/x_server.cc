#include "tests/support/x_server.h"

#include <csignal>

#include "common/math/check.h"
#include "common/text/words.h"

namespace fourway::test {

XServer::XServer()
    : server_({"Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0",
               "1280x720x24"},
              folder_.path("display"), folder_.path("errors")) {
  FOURWAY_CHECK(eventually([&] { return read_file(folder_.path("display")).ends_with('\n'); }));
}

std::vector<std::string> XServer::showing(std::vector<std::string> words) const {
  words.insert(words.begin(),
               {"env", "DISPLAY=:" + std::string(trim(read_file(folder_.path("display"))))});
  return words;
}

void XServer::stop() {
  // Killed outright, it would leave its socket behind.
  server_.signal(SIGTERM);
  server_.wait();
}

}  // namespace fourway::test
