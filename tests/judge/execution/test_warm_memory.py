import resource

from judge.execution.warm_memory import MemoryForecast, touch_and_free
from tests.support import MIB, linux_only, needs


def test_the_amount_follows_the_input_and_then_the_solutions_own_runs(workspace):
    small, large = workspace.write("small", b"1"), workspace.write("large", bytes(MIB))
    appetite = MemoryForecast()
    assert appetite.on(small, 500 * MIB) < 1000 and appetite.on(large, 500 * MIB) == 80 * MIB
    appetite.note(large, 200 * MIB)
    assert [appetite.on(large, limit * MIB) for limit in (500, 100)] == [250 * MIB, 100 * MIB]


def test_pages_are_touched():
    before = resource.getrusage(resource.RUSAGE_SELF).ru_minflt
    touch_and_free(64 * MIB)
    assert resource.getrusage(resource.RUSAGE_SELF).ru_minflt - before >= 200


@linux_only
@needs("gcc")
def test_the_touched_memory_is_not_the_solutions(workspace):
    workspace.write("tests/1.ans", "1\n")
    workspace.write("tests/1.in", b" " * (4 * MIB))
    workspace.c_program('puts("1");', "a.c")
    [run] = workspace.saved_runs("submit", "a.c", "--problem", "any", "--tests", "tests")
    assert run["memory_bytes"] < 30 * MIB
