import re
import signal

NAT = """/// Numbers.
inductive nat : *
  | zero : nat

  | succ : nat -> nat;
numerals zero succ;
symbol plus : nat -> nat -> nat;
infixl 65 "+" := plus;
rule x + 0 --> x
\t| x + succ y --> succ (x + y);
def three
  := 1 + 2;
theorem four : nat
  := three + 1;
eval four + four;
""".replace("\n", "\r")


def test_typing_completing_and_history(terminal):
    user = terminal()
    user.enter("variable Animal : *", "1 variable")
    user.send("check \\lambda\tx : Ani\t. (x")
    user.wait("check λx : Animal. (x")
    assert user.colour_of("check") == "blue"
    user.send(")")
    row, column = user.screen.cursor.y, user.line.index("(")
    user.wait(lambda: user.screen.buffer[row][column].underscore)
    user.enter("", "x : Animal → Animal")
    assert user.colour_of("→") != "default"

    user.send("inductive bit : * | off : bit\r")
    user.wait("end with ;")
    user.enter("| on : bit;", "4 symbols")
    user.send("check o\t")
    user.wait(lambda: re.search(r"off +: bit\n +on +: bit", user.text))
    user.send("\x03")
    user.wait_for_prompt()
    user.enter("theorem same (A : *) : A -> A", "same: 1 goal")
    user.enter("intro a; exact a", "ready for qed")
    user.enter("qed; set system f", "system f")
    user.enter("check nothing; check on", "the commands after it were not run")
    assert user.colour_of("error[scope]") == "red"
    user.send("\x04")
    assert user.exit_status() == 0

    later = terminal(NO_COLOR="1", LC_ALL="C")
    assert "broke off" not in later.text
    later.send("\x12variable An")
    later.wait("variable Animal : *")
    later.send("\r")
    later.enter("", "| 1 variable")
    later.enter("check Animal -> Animal", "Animal -> Animal : *")
    assert {cell.fg for row in later.screen.buffer.values() for cell in row.values()} == {"default"}
    later.enter(":help", "Ctrl-R")
    later.send(":q\r")
    assert later.exit_status() == 0


def test_pasting_interrupting_and_long_output(terminal):
    user = terminal()
    user.enter(f"\x1b[200~{NAT}\x1b[201~", "8 : nat")
    user.enter("reset", "0 symbols")
    user.send("\x0c")
    user.wait(lambda: "8 : nat" not in user.text)
    user.send(NAT)
    user.wait("8 : nat")
    user.wait_for_prompt()
    assert "error" not in user.raw

    user.enter("trust termination symbol loop : nat -> nat | loop n --> loop n;", "loop")
    user.send("eval loop 0\r")
    user.wait("Ctrl-C stops it")
    user.send("\x03")
    user.wait("interrupted")
    user.wait_for_prompt()
    user.enter("three + 4", "7 : nat")

    user.enter("variable " + " ".join(f"v{n}" for n in range(200)) + " : nat", "200 variables")
    user.enter("context", "more lines")
    assert "v150 :" not in user.raw
    user.enter(":more", "v180 : nat")
    user.send("exit\r")
    assert user.exit_status() == 0


def test_unsaved_commands_come_back_after_a_crash_or_a_closed_terminal(terminal):
    crashed, closed = terminal(), terminal()
    crashed.enter("variable Kept : *; variable Gone : *; undo", "1 variable")
    crashed.process.kill(signal.SIGKILL)
    crashed.exit_status()
    closed.enter("variable Other Another : *", "2 variables")

    user = terminal()
    assert "with 1 unsaved command." in user.text  # and nothing of the prompt that still runs
    user.enter(":recover", "recovered 1 command")
    user.enter("check Kept", "Kept : *")
    user.enter(":recover", "no session has left")
    closed.process.close()
    user.enter(":recover", "3 variables")


def test_saving_and_reloading(terminal, tmp_path):
    work, other = tmp_path / "work.cac", tmp_path / "other.cac"
    work.write_text("symbol A : *;")
    other.write_text("// precious")
    user = terminal("work.cac")
    work.write_text("symbol A B : *;")
    user.enter(":reload", "2 symbols")
    user.send('save "oth\t\r')
    user.wait("Overwrite it? [y/N]")
    user.enter("", "error[io]")
    assert other.read_text() == "// precious"
    user.send('save "other.cac"\r')
    user.wait(lambda: user.line.endswith("[y/N]"))
    user.enter("y", "saved 1 command")
    assert other.read_text() == "symbol A B : *;\n"
