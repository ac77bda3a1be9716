// A window of text whose background changes colour at each click.

import QtQuick

Window {
    property bool pressed: false

    title: "toggle"
    width: 800
    height: 600
    visible: true
    color: pressed ? "#ffeecc" : "#cceeff"

    Text {
        anchors { fill: parent; margins: 40 }
        wrapMode: Text.Wrap
        clip: true
        text: "The quick brown fox jumps over the lazy dog. ".repeat(40)
    }

    MouseArea {
        anchors.fill: parent
        onClicked: parent.Window.window.pressed = !parent.Window.window.pressed
    }
}
