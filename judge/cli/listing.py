import textwrap

EXAMPLES = """
polyjudge list
"""


def listing() -> None:
    """List the built-in problems, solutions, suites and languages.

    For a language that this machine cannot run, it says what to install.
    """
    from judge import problems
    from judge.submissions.languages import languages
    from judge.suites.suite import built_in_suites, load_suite

    for name in problems.PROBLEMS:
        print(f"Solutions of the problem {name}:")
        names = "  ".join(problems.problem_named(name).built_ins)
        print(
            textwrap.fill(
                names, 88, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False
            )
        )
    print("The problem any has none: its tests, generator, reference and checker are yours.")
    print("\nSuites:")
    for name in built_in_suites():
        print(f"  {name:<20} {load_suite(name).description}")
    print("\nLanguages:")
    for name, language in languages().items():
        suffixes = " ".join(language.suffixes) or "by --language"
        state = language.missing_tool() or "usable"
        print(f"  {name:<20} {suffixes:<16} {state}")
    print(f"  {'any executable':<37} usable")
