"""This module lays out a profile: each hot function, with its hottest lines under it."""

from judge.common.console import one_line
from judge.results.profiles import Profile

MOST_FUNCTIONS, MOST_LINES, LEAST_SHARE = 10, 3, 0.01
NAME_WIDTH = 100


def profile_lines(profile: Profile) -> str:
    shown = [x for x in profile.functions[:MOST_FUNCTIONS] if x.share >= LEAST_SHARE]
    lines = [f"Where the time goes on {profile.test}:"] if shown else []
    for function in shown:
        lines.append(f"{function.share:5.0%}  {function.name[:NAME_WIDTH]}")
        for index, (line, share) in enumerate(function.lines[:MOST_LINES]):
            if not index or (share or 0) >= LEAST_SHARE:
                lines.append(f"{'' if share is None else f'{share:.0%}':>11}  {line}")
    if shown:
        lines.append(f"{sum(x.share for x in profile.functions[len(shown) :]):5.0%}  all the rest")
    if profile.text_share is not None:
        lines.append(f"{profile.text_share:5.0%}  parsing the input and printing the answer")
    remarks = "\n".join(profile.remarks).splitlines()
    return "".join(f"{one_line(line)}\n" for line in (*lines, *remarks))
