"""Show the mark and the feedback that each of a list of students' mistakes gets.

    python tools/mistakes.py tests/data/mistakes/hw04.json
    python tools/mistakes.py --unexplained tests/data/mistakes/*.json

A list holds a reader's own solution of each question, and mistakes as replacements in its text.
"""

import argparse
import importlib
import json
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("lists", nargs="+", type=Path)
    parser.add_argument("--student", default="reader", help="the id whose numbers are used")
    parser.add_argument("--unexplained", action="store_true", help="only those with no cause")
    args = parser.parse_args()
    root = Path(__file__).resolve().parent.parent
    sys.path[:0] = [str(root), str(root / "tests")]
    support = importlib.import_module("support.mistakes")
    tried = explained = 0
    for path in args.lists:
        listed = json.loads(path.read_bytes())
        for number, mistake in enumerate(listed["mistakes"]):
            marked = support.make(listed, mistake, args.student)
            known = any(part.causes for part in marked.parts)
            tried, explained = tried + 1, explained + known
            if not (known and args.unexplained):
                print(f"\n{listed['homework']} #{number} {mistake['question']}: {mistake['what']}")
                print(f"  {mistake['old']!r:.150} -> {mistake['new']!r:.150}")
                for part in marked.parts:
                    if part.message:
                        said = part.message.replace("\n", " ")
                        print(f"  {part.name}, {part.earned:g} of {part.points:g}: {said:.900}")
    print(f"\nA cause is offered for {explained} of {tried}. Read whether it is the right one.")


if __name__ == "__main__":
    main()
