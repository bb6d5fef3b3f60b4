"""Messages that are large enough to be passed in shared memory."""

import csv
import json
import random
import subprocess

from support import BUILD, FOM, collect, wire

SIZE = 2 << 20


def test_values_outlive_their_callback_and_the_senders_buffer(join):
    sender, receiver = join("a"), join("b")
    notes = wire(sender, receiver)
    receiver.query_galt()
    bodies = [random.Random(seed).randbytes(SIZE + seed) for seed in range(2)]
    kept = []
    for number, body in enumerate(bodies):
        buffer = bytearray(body)
        sender.send_interaction("Note", {"Untyped": buffer, "Number": number}, user_tag=b"tag")
        buffer.clear()
        kept += collect(receiver, notes)
    receiver.close()
    assert [(note["Number"], note["Untyped"] == body, note.user_tag)
            for note, body in zip(kept, bodies)] == [(0, True, b"tag"), (1, True, b"tag")]


CAMERA = f"""import random, tactus
with tactus.join(lookahead=1) as me:
    me.publish_interaction_class("Note")
    for time in me.steps(1):
        if time == 1:
            body = random.Random(1).randbytes({SIZE})
            me.send_interaction("Note", {{"Untyped": body, "Number": 7}}, 2.5)
"""
SCREEN = f"""import random, tactus
with tactus.join(lookahead=1) as me:
    body = random.Random(1).randbytes({SIZE})
    me.subscribe_interaction_class("Note", handler=lambda it: print("same", it["Untyped"] == body))
    list(me.steps(1))
"""


def test_a_recording_has_it_whole(tmp_path):
    def run(*arguments):
        done = subprocess.run([BUILD / "tactus", *arguments], capture_output=True, text=True,
                              cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    (tmp_path / "f.yaml").write_text(json.dumps({
        "until": 3, "fom_modules": [str(FOM)],
        "federates": [{"name": name, "command": [str(BUILD / "sdk/python/python"), "-c", program]}
                      for name, program in (("camera", CAMERA), ("screen", SCREEN))]}))
    assert "same True" in run("run", "f.yaml", "--record", "run.db")
    csv.field_size_limit(4 * SIZE)
    row, = (row for row in csv.DictReader(run("export", "run.db").splitlines())
            if row["class"] == "Note")
    whole = row["Untyped"] == "hex:" + random.Random(1).randbytes(SIZE).hex()
    assert (row["time"], row["Number"], whole) == ("2.5", "7", True)
