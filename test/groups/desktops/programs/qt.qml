// The twin of gtk.js. Run it with: qml6 qt.qml -- TITLE
import QtQuick

Window {
    title: Qt.application.arguments[Qt.application.arguments.length - 1]
    width: 400
    height: 300
    color: "#20a060"
    visible: true

    MouseArea {
        anchors.fill: parent
        onPressed: mouse => console.log(`click ${Math.round(mouse.x)},${Math.round(mouse.y)}`)
    }
    TextInput {
        y: 270
        focus: true
        cursorDelegate: Item {}
        onTextChanged: console.log(`text ${text}`)
    }
}
