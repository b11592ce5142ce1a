import random
import tracemalloc

import pytest

from judge.formats import tokens

OURS, TOLERANT = tokens.flags_for(None), tokens.flags_for(1e-6)


@pytest.fixture
def difference(workspace):
    def compare(answer, output, flags=OURS):
        files = workspace.write("answer", answer), workspace.write("output", output)
        return tokens.first_difference(*files, tokens.Rules.of(flags))

    return compare


@pytest.mark.parametrize(
    ("answer", "output", "flags", "message"),
    [
        (b"1 2\n3\n", b" 1\r\n2\t3", OURS, None),
        (b"1\n2 3\n", b"1\n2 4\n", OURS, "line 2, token 2: expected 3, got 4"),
        (b"1 2", b"1", OURS, "line 1, token 2 of the answer: expected 2, but the output ends"),
        (b"", b"\n7", OURS, "line 2, token 1: expected the end of the output, got 7"),
        (b"Yes", b"YES", OURS, "line 1, token 1: expected 'Yes', got 'YES'"),
        (b"Yes", b"YES", (), None),
        (b"1.0", b"1", OURS, "line 1, token 1: expected 1.0, got 1"),
        (b"1000.0 0.0", b"1000.0005 -5e-7", TOLERANT, None),
        (b"3", b"3.0000000001", TOLERANT, None),
        (b"0.100000 0.7 2000.0", b"0.100001 0.699999 2000.002", TOLERANT, None),
        (b"0.1", b"0.10000100000000000001", TOLERANT, "expected 0.1"),
        (b"0.5", b"0.50001", TOLERANT, "expected 0.5, got 0.50001"),
        (b"1000000007", b"1000000008", TOLERANT, "expected 1000000007"),
        (b"1000000007", b"1000000008", ("float_tolerance", "1e-6"), None),
        (b"100.0", b"100.01", ("float_absolute_tolerance", "1e-3"), "expected 100.0"),
        (b"0.0", b"0.0001", ("float_relative_tolerance", "1e-3"), "expected 0.0"),
        (b"1.5", b"nan", TOLERANT, "got 'nan'"),
        (b"1e999", b"2e999", TOLERANT, "got 2e999"),
        (b"10.0", b"1_0", TOLERANT, "got '1_0'"),
        (b"1 2\n", b"1  2\n", ("space_change_sensitive",), "line 1, token 2"),
    ],
)
def test_rules(difference, answer, output, flags, message):
    found = difference(answer, output, flags)
    assert found is None if message is None else message in found


@pytest.mark.parametrize("flags", [OURS, ("space_change_sensitive",)])
def test_wherever_the_chunks_end(difference, monkeypatch, flags):
    monkeypatch.setattr(tokens, "CHUNK", 600)
    rng = random.Random(0)
    for _ in range(100):
        lines = [[b"7" * rng.choice([1, 9, 599, 601, 2000]) for _ in range(3)] for _ in range(4)]
        answer = b"\n".join(map(b" ".join, lines))
        shift = b" " * rng.randrange(999) * (flags == OURS)
        assert difference(answer, shift + answer, flags) is None
        line, token = rng.randrange(4), rng.randrange(3)
        word = bytearray(lines[line][token])
        word[rng.randrange(len(word))] = ord("8")
        lines[line][token] = word
        found = difference(answer, shift + b"\n".join(map(b" ".join, lines)), flags)
        assert found.startswith(f"line {line + 1}, token {token + 1}:")


@pytest.mark.parametrize("word", [b"123456789 ", b"1234567890"])
def test_a_large_output_takes_little_memory(workspace, word):
    files = [workspace.write(name, word * 2_000_000 + name.encode()) for name in "ab"]
    tracemalloc.start()
    assert tokens.first_difference(*files, tokens.Rules.of(OURS))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10 * 2**20
