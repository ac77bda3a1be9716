<?xml version="1.0" encoding="UTF-8"?>
<protocol name="wltk_control_v1">
  <copyright>
    Copyright (c) 2026 The wltk developers
    SPDX-License-Identifier: MIT
  </copyright>

  <description summary="what no standard protocol offers a test driver">
    Window geometry, moving and resizing, stacking and touch input. This is a
    privileged protocol. All coordinates are logical, in the space that
    xdg-output describes.
  </description>

  <interface name="wltk_control_v1" version="1">
    <description summary="list and control windows, and inject touch">
      On binding, a window event is sent for each mapped window, oldest first.
    </description>

    <enum name="error">
      <entry name="invalid_size" value="0" summary="a width or height is not positive"/>
    </enum>

    <request name="destroy" type="destructor">
      <description summary="stop announcing windows">
        Touch points that are still down are lifted. Window objects stay valid.
      </description>
    </request>

    <request name="touch_down">
      <description summary="put a finger down">Ignored if this id is already down.</description>
      <arg name="id" type="int"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </request>

    <request name="touch_motion">
      <description summary="move a finger">Ignored if this id is not down.</description>
      <arg name="id" type="int"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </request>

    <request name="touch_up">
      <description summary="lift a finger">Ignored if this id is not down.</description>
      <arg name="id" type="int"/>
    </request>

    <request name="drain">
      <description summary="wait for programs to read their input">
        The callback is done once the clients with keyboard and pointer focus
        have read every event that was sent to them. A driver paces itself
        with this, so that a slow program is never flooded.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <event name="window">
      <description summary="a window was mapped">Its properties follow, and then done.</description>
      <arg name="window" type="new_id" interface="wltk_window_v1"/>
      <arg name="id" type="uint" summary="counts from 1, and is never reused"/>
      <arg name="identifier" type="string" summary="as in ext_foreign_toplevel_handle_v1"/>
    </event>
  </interface>

  <interface name="wltk_window_v1" version="1">
    <description summary="a mapped window">After closed, requests have no effect.</description>

    <enum name="state" bitfield="true">
      <entry name="activated" value="1"/>
      <entry name="maximized" value="2"/>
      <entry name="fullscreen" value="4"/>
      <entry name="minimized" value="8"/>
    </enum>

    <request name="destroy" type="destructor"/>

    <request name="focus">
      <description summary="show, raise and focus the window"/>
    </request>

    <request name="close">
      <description summary="ask the program to close the window"/>
    </request>

    <request name="maximize"/>
    <request name="fullscreen"/>

    <request name="restore">
      <description summary="leave the maximized, fullscreen and minimized states"/>
    </request>

    <request name="move">
      <description summary="restore the window, and place its top left corner"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
    </request>

    <request name="resize">
      <description summary="restore the window, and ask the program for a size"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>

    <request name="settle">
      <description summary="wait for the program to answer">
        The callback is done once the program has drawn in answer to every
        change asked of it so far, or the window is gone.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <event name="title">
      <arg name="title" type="string"/>
    </event>

    <event name="app_id">
      <arg name="app_id" type="string"/>
    </event>

    <event name="geometry">
      <description summary="where the window is, without its shadow"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>

    <event name="state">
      <arg name="state" type="uint" enum="state"/>
    </event>

    <event name="done">
      <description summary="the properties sent so far belong together"/>
    </event>

    <event name="closed"/>
  </interface>
</protocol>
