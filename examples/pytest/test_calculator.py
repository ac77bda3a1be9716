"""Tests gnome-calculator through the wltk command. Run it with: pytest test_calculator.py"""

import json
import subprocess

import pytest


@pytest.fixture
def wltk(tmp_path):
    """Starts the program in a compositor of its own, and gives a function that runs a command there."""
    socket = str(tmp_path / "wayland")
    # The shell prints a line once the compositor is there, and then becomes the program.
    program = ["sh", "-c", "echo; exec gnome-calculator >&2"]
    serve = ["wltk", "serve", "--accessibility", "--temp-home", "--socket", socket, "--", *program]

    def run(command, *arguments):
        argv = ["wltk", command, "--display", socket, "--timeout", "30s", *arguments]
        result = subprocess.run(argv, capture_output=True, encoding="utf-8")
        assert result.returncode == 0, result.stderr
        return result.stdout

    with subprocess.Popen(serve, stdout=subprocess.PIPE) as server:
        try:
            assert server.stdout.readline(), "wltk serve did not start"
            yield run
        finally:
            server.terminate()


def test_multiplies(wltk):
    wltk("input", "click", "button=7", "click", "button=×", "click", "button=6", "click", "button==")
    wltk("wait", "widget", "text=42")
    [display] = json.loads(wltk("tree", "--json", "textbox= >> nth=0"))
    assert display["text"] == "42"
