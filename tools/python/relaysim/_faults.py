"""An exception as a message of the host's, which has room for a few frames."""
import bdb
import os
import traceback

ROOM = 690  # bytes
PACKAGE = os.path.dirname(__file__) + os.sep


def describe(error: BaseException, file: str) -> str:
    """The place in or beside `file` and the cause, then as much of the traceback as fits."""
    if isinstance(error, bdb.BdbQuit):
        return "the debugger was quit"
    frames = [frame for frame in traceback.extract_tb(error.__traceback__)
              if not frame.filename.startswith((PACKAGE, "<frozen"))]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename:
        frames.append(traceback.FrameSummary(error.filename, error.lineno, "<module>"))
        cause = error.msg
    cause = f"{type(error).__name__}: {cause[:300]}".removesuffix(": ")
    if not frames:
        return cause
    folder = os.path.dirname(file)
    own = [frame for frame in frames if os.path.dirname(frame.filename) == folder] or frames
    head = (f"{os.path.basename(own[-1].filename)}:{own[-1].lineno}: {cause}\n"
            "Traceback (most recent call last):")
    lines = [f'\n  File "{frame.filename}", line {frame.lineno}, in {frame.name}'
             f'\n    {(frame.line or "")[:100]}' for frame in frames]
    gap = ""
    while len(lines) > 1 and len(encoded(head + gap + "".join(lines))) > ROOM:
        # A library's frames go first, and then the outermost.
        drop = -1 if frames[-1] is not own[-1] else 0
        del lines[drop], frames[drop]
        gap = " (in part)"
    return head + gap + "".join(lines)


def encoded(text: str) -> bytes:
    return text.encode(errors="backslashreplace")
