#pragma once

#include "tests/support/paths.h"
#include "tests/support/process.h"

namespace fourway::test {

/// An X server of a test's own, without a screen or a network port.
class XServer {
 public:
  XServer();
  XServer(const XServer&) = delete;
  XServer(XServer&&) = delete;
  XServer& operator=(const XServer&) = delete;
  XServer& operator=(XServer&&) = delete;
  ~XServer() { stop(); }

  /// The same command, on this display.
  [[nodiscard]] std::vector<std::string> showing(std::vector<std::string> words) const;
  void stop();

 private:
  TempFolder folder_;
  Process server_;
};

}  // namespace fourway::test
