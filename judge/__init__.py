"""polyjudge, a local judge. docs/reference/python.md describes these names; the rest is internal.

They are imported on first use, since every sandbox starts by importing this package.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from judge.api import Result, compare, load, submit, tables
    from judge.common.errors import JudgeError, UsageError
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        module = "judge.common.errors" if name.endswith("Error") else "judge.api"
        return getattr(__import__(module, fromlist=[name]), name)


__all__ = ["JudgeError", "Result", "UsageError", "compare", "load", "submit", "tables"]


def __dir__() -> list[str]:
    return __all__
