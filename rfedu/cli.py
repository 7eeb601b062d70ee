"""The ``rfedu`` command. It parses arguments; the work is done elsewhere."""

import argparse
import io
import math
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rfedu import __version__
from rfedu.files import _fit_command

_SOLUTIONS = "the folder of masters (default: ./solutions)"


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    for_jupyter: list[str] = []
    if words[:1] == ["lab"] and not {"-h", "--help"} & set(words):
        # Only the first word can be the folder: in "--port 8890" the number is Jupyter's.
        own = 2 if words[1:] and not words[1].startswith("-") else 1
        words, for_jupyter = words[:own], words[own:]
    args = _parser().parse_args(words, argparse.Namespace(for_jupyter=for_jupyter))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(args.run(args) or 0)
    except (ValueError, OSError) as error:
        print(f"rfedu {args.command}: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        hint = " Run the same command to resume." if args.command == "grade" else ""
        print(f"\nInterrupted.{hint}", file=sys.stderr)
        return 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="rfedu", description="A course on radio propagation.")
    parser.add_argument("--version", action="version", version=f"rfedu {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, run: object) -> argparse.ArgumentParser:
        # Abbreviations would stop working as options are added.
        made = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        made.set_defaults(run=run)
        return made

    init = command("init", "Copy the course to a folder, keeping any file you have edited.", _init)
    init.add_argument("folder", type=Path, metavar="DIR")
    init.add_argument("--lessons-only", action="store_true", help="leave out the homework")

    lab = command("lab", "Open the course in JupyterLab. Other options go to Jupyter.", _lab)
    where = "default: here if the course is here, or else ./rfedu-course"
    lab.add_argument("folder", type=Path, nargs="?", metavar="DIR", help=where)

    release = command("release", "Rebuild the students' copies from the masters.", _release)
    release.add_argument("homework", nargs="*", help="such as hw04 (default: all)")
    release.add_argument(
        "--solutions", type=Path, default="solutions", metavar="DIR", help=_SOLUTIONS
    )
    release.add_argument(
        "--exercises", type=Path, metavar="DIR", help="default: exercises, beside the masters"
    )

    _grade_arguments(command("grade", "Grade a notebook, a folder or an LMS zip.", _grade))
    build = command("build", "Make a copy of the course that works offline.", _build)
    build.add_argument("what", choices=["site", "slides"])
    build.add_argument(
        "--out", type=Path, metavar="DIR", help="default: build/site or build/slides"
    )
    build.add_argument("--chapters", nargs="+", default=[], metavar="NN", help="default: all")

    demo = command("demo", "Show the explorers full-screen, without code.", _demo)
    demo.add_argument("name", nargs="?", help="the explorer to begin with")
    demo.add_argument("--list", action="store_true", help="print the names, and stop")
    demo.add_argument("--port", type=_count, default=8866, help="on 127.0.0.1 (default: 8866)")
    demo.add_argument("--no-browser", action="store_true", help="do not open a browser")

    fit = command("fit", "Fit the log-distance law to measurements.", _fit_command.run)
    _fit_command.add_arguments(fit)
    return parser


def _grade_arguments(grade: argparse.ArgumentParser) -> None:
    add = grade.add_argument
    add("homework", help="such as hw04")
    add("path", type=Path, help="a notebook; a folder of STUDENT.ipynb or STUDENT/; or a zip")
    add("--out", type=Path, default="graded", metavar="DIR", help="default: ./graded")
    add("--solutions", type=Path, default="solutions", metavar="DIR", help=_SOLUTIONS)
    add("--worked", action="store_true", help="put the solutions in the feedback")
    add("--student", metavar="NAME", help="whose work it is, if PATH holds one submission")
    add(
        "--accept",
        nargs="+",
        action="extend",
        default=[],
        metavar="STUDENT",
        help="keep these students' flagged marks, or 'all'",
    )
    add("--force", action="store_true", help="run unchanged submissions again")

    add = grade.add_argument_group("marks for the LMS").add_argument
    add("--gradebook", type=Path, metavar="CSV", help="your export; a filled copy goes in --out")
    add("--column", metavar="NAME", help="its column to fill, if the name is not clear")

    add = grade.add_argument_group("attempts and lateness").add_argument
    add("--attempt", choices=["last", "first", "best"], default="last", help="default: last")
    add("--due", metavar="TIME", help='such as "2027-03-01 23:59", in local time')
    add("--late-penalty", type=float, metavar="PERCENT", help="of the maximum, per started day")
    add("--submitted", type=Path, metavar="CSV", help="student_id,time: overrides the download's")

    add = grade.add_argument_group("running").add_argument
    add("--timeout", type=_positive, default=30, metavar="S", help="per cell (default: 30)")
    add("--memory", type=_count, default=2048, metavar="MB", help="per student (default: 2048)")
    add("--jobs", type=_count, metavar="N", help="students at once (default: one a core, up to 8)")
    add("--scheduler", metavar="ADDRESS", help="run on the workers of this Dask scheduler")
    add("--require-sandbox", action="store_true", help="stop if the sandbox cannot be used")
    add(
        "--kernels",
        choices=["auto", "forked", "ordinary"],
        default="auto",
        help="auto forks kernels inside a sandbox where it can; the others have no sandbox",
    )


def _positive(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not above zero")
    return float(text)


def _count(text: str) -> int:
    return int(_positive(str(int(text))))


def _skip_slow_import() -> None:
    """jsonschema spends three seconds on an optional parser of web addresses, unused here."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("rfc3987_syntax", None)


def _init(args: argparse.Namespace) -> None:
    from rfedu.publishing._copy import init

    copied = init(args.folder, lessons_only=args.lessons_only)
    print(f"Wrote {len(copied.written)} files to {args.folder}.")
    for name in copied.kept:
        print(f"Kept your edited {name}")


def _lab(args: argparse.Namespace) -> int:
    from rfedu.publishing._copy import default_folder, lab

    return lab(args.folder or default_folder(), args.for_jupyter)


def _build(args: argparse.Namespace) -> None:
    _skip_slow_import()
    from rfedu.publishing import _lessons, _site, _slides

    out, root = args.out or Path("build", args.what), _lessons.course_root()
    _lessons.claim(out)
    lessons = _lessons.run_lessons(root, args.chapters)
    if args.what == "site":
        print(f"Open {_site.build_site(lessons, root, out)}")
    else:
        print(f"Open {_slides.build_slides(lessons, out)}")


def _demo(args: argparse.Namespace) -> int:
    from rfedu.publishing._demo import demo, listing

    if args.list:
        print(listing())
        return 0
    return demo(args.name, args.port, not args.no_browser)


def _release(args: argparse.Namespace) -> None:
    _skip_slow_import()
    from rfedu.grading._notebooks.release import release

    exercises = args.exercises or args.solutions.parent / "exercises"
    changes = release(args.solutions, exercises, args.homework)
    print("\n".join(changes) or f"{exercises} is up to date.")


def _grade(args: argparse.Namespace) -> None:
    _skip_slow_import()
    from rfedu.grading._batch import Options, grade
    from rfedu.grading._execution.job import Limits

    given = {name: value for name, value in vars(args).items() if name in Options.__annotations__}
    grade(Options(**given, limits=Limits(cell_s=args.timeout, memory_mb=args.memory)))
