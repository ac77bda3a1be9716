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

  <interface name="wltk_control_v1" version="2">
    <description summary="list and control windows, and inject touch">
      On binding, a window event is sent for each mapped window, oldest first.
      Since version 2, popups and layer surfaces are announced too.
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

    <request name="drain_keys" since="2">
      <description summary="wait until the keymap may change">
        The callback is done once no program can still look up a key that was
        sent. An X11 program does that late, in whichever keymap is the newest.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <request name="find_at" since="2">
      <description summary="ask what would get a click">
        The callback's data is the id of what takes input at the point, or 0.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </request>

    <request name="find_focus" since="2">
      <description summary="ask what would get a key">
        The callback's data is the id of what has the keyboard, or 0.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <request name="find_drag" since="2">
      <description summary="ask whether data is being dragged">
        The callback's data is 1 during a drag and drop, and otherwise 0.
      </description>
      <arg name="callback" type="new_id" interface="wl_callback"/>
    </request>

    <request name="find_pointer" since="2">
      <description summary="ask where the pointer is">A pointer event answers it.</description>
    </request>

    <request name="store_keys" since="2">
      <description summary="leave a note for the next driver">
        A driver notes here which key it gave to each character, so that the
        next can keep to that. The compositor keeps the latest note, unread.
      </description>
      <arg name="note" type="array"/>
    </request>

    <request name="find_keys" since="2">
      <description summary="ask for that note">A keys event answers it.</description>
    </request>

    <event name="window">
      <description summary="a window was mapped">Its properties follow, and then done.</description>
      <arg name="window" type="new_id" interface="wltk_window_v1"/>
      <arg name="id" type="uint" summary="counts from 1, and is never reused"/>
      <arg name="identifier" type="string" summary="as in ext_foreign_toplevel_handle_v1"/>
    </event>

    <event name="pointer" since="2">
      <description summary="where the pointer is">It is at 0,0 until it is first moved.</description>
      <arg name="x" type="fixed"/>
      <arg name="y" type="fixed"/>
    </event>

    <event name="keys" since="2">
      <description summary="the latest note of store_keys">It is empty if there has been none.</description>
      <arg name="note" type="array"/>
    </event>
  </interface>

  <interface name="wltk_window_v1" version="2">
    <description summary="a mapped window">After closed, requests have no effect.</description>

    <enum name="state" bitfield="true">
      <entry name="activated" value="1"/>
      <entry name="maximized" value="2"/>
      <entry name="fullscreen" value="4"/>
      <entry name="minimized" value="8"/>
    </enum>

    <enum name="kind" since="2">
      <entry name="window" value="0"/>
      <entry name="popup" value="1"/>
      <entry name="layer" value="2"/>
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

    <request name="minimize" since="2"/>

    <request name="create_source" since="2">
      <description summary="capture it by itself, whatever its kind"/>
      <arg name="source" type="new_id" interface="ext_image_capture_source_v1"/>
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

    <event name="origin" since="2">
      <description summary="what it is, and whose"/>
      <arg name="kind" type="uint" enum="kind"/>
      <arg name="namespace" type="string" summary="of a layer surface; otherwise empty"/>
      <arg name="pid" type="uint" summary="0 if it is unknown"/>
      <arg name="parent" type="uint" summary="the id of what it belongs to, or 0"/>
    </event>

    <event name="surface_area" since="2">
      <description summary="where its main surface is, with the shadow"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </event>
  </interface>
</protocol>
