def test_a_dumb_terminal_gets_no_escape_sequence(terminal):
    dumb = terminal(TERM="dumb")
    dumb.send("inductive b : *\r")
    dumb.wait("...")
    dumb.send("| t : b;\rcheck t\r")
    dumb.wait("cac> t : b\n")
    dumb.wait(lambda: dumb.line == "cac>")
    dumb.send("check\x03")
    dumb.wait("^C\ncac>")
    dumb.send("check b\r")
    dumb.wait("check b\nb : *\ncac>")
    dumb.wait(lambda: dumb.line == "cac>")
    dumb.send("\x04")
    assert dumb.exit_status() == 0
    assert "\x1b" not in dumb.raw


def test_color_always_overrides_no_color_in_the_input(terminal):
    screen = terminal("--color", "always", NO_COLOR="1")
    screen.send("inductive ")
    screen.wait(lambda: "inductive" in screen.line and screen.colour_of("inductive") == "blue")
