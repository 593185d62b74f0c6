"""Spoiling a file at random."""

SPLINTERS = [b"", b'"', b",", b";", b"\n", b"\r", b"\0", b"\xff", b"<", b"-", b"9", b"0", b"1e999", b"NULL", b"[", b" "]


def scrambled(content, random):
    for _ in range(random.randint(1, 3)):
        at, other = (random.randrange(len(content) + 1) for _ in range(2))
        if random.random() < 0.15:
            content = content[:at]
        else:
            piece = random.choice([random.choice(SPLINTERS), content[other : other + random.randint(1, 30)]])
            content = content[:at] + piece + content[at + random.choice([0, 1, 1, 4]) :]
    return content
