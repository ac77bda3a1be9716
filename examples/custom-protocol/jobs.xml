<?xml version="1.0" encoding="UTF-8"?>
<protocol name="jobs">
  <copyright>SPDX-License-Identifier: MIT</copyright>

  <interface name="example_counter" version="1">
    <description summary="counts what is in files"/>

    <enum name="unit">
      <entry name="lines" value="0"/>
      <entry name="words" value="1"/>
    </enum>

    <enum name="error">
      <entry name="invalid_unit" value="0"/>
    </enum>

    <request name="count">
      <arg name="job" type="new_id" interface="example_job"/>
      <arg name="file" type="fd"/>
      <arg name="unit" type="uint" enum="unit"/>
    </request>
  </interface>

  <interface name="example_job" version="1">
    <event name="done" type="destructor">
      <arg name="count" type="uint"/>
    </event>
  </interface>
</protocol>
