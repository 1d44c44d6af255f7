<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="fourway" tests="4" failures="4" errors="0">
  <testsuite name="behaviours/pause default traffic=0" tests="2" failures="2" errors="0">
    <testcase classname="behaviours/pause" name="default traffic=0 seed 1">
      <failure type="time_up" message="time_up">ended in state Follow: keeping to the speed limit
fourway play logs/behaviours_pause-default_traffic_0-1.mcap --at 2</failure>
    </testcase>
    <testcase classname="behaviours/pause" name="default traffic=0 seed 2">
      <failure type="time_up" message="time_up">ended in state Follow: keeping to the speed limit
fourway play logs/behaviours_pause-default_traffic_0-2.mcap --at 2</failure>
    </testcase>
  </testsuite>
  <testsuite name="behaviours/pause default traffic=1" tests="2" failures="2" errors="0">
    <testcase classname="behaviours/pause" name="default traffic=1 seed 1">
      <failure type="time_up" message="time_up">ended in state Follow: keeping to the speed limit
fourway play logs/behaviours_pause-default_traffic_1-1.mcap --at 2</failure>
    </testcase>
    <testcase classname="behaviours/pause" name="default traffic=1 seed 2">
      <failure type="time_up" message="time_up">ended in state Follow: keeping to the speed limit
fourway play logs/behaviours_pause-default_traffic_1-2.mcap --at 2</failure>
    </testcase>
  </testsuite>
</testsuites>
