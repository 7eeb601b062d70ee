"""How often a wrong value that no mistake led to is given a cause, and so half of its points.

    python benchmarks/chance_causes.py

Each numerical answer of each homework is replaced by ten random values: a level 0.6 to 15 dB away,
and anything else 7 % to three times away.
"""

import importlib
import random
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TRIES = 10


def wrong_value(name: str, right: float, rng: random.Random) -> float:
    if "_db" in name:
        return right + rng.choice([-1, 1]) * rng.uniform(0.6, 15)
    return right * rng.choice([rng.uniform(0.3, 0.93), rng.uniform(1.07, 3)])


def main() -> None:
    sys.path[:0] = [str(ROOT), str(ROOT / "tests")]
    notebooks = importlib.import_module("support.notebooks")
    rng, explained = random.Random(1), []
    for path in notebooks.MASTERS:
        sitting = notebooks.sit(path.parent.name)
        for question, marked in sitting.marked.items():
            for name in [part.name for part in marked.parts if part.is_number] * TRIES:
                value = wrong_value(name, float(sitting.namespace[name]), rng)
                parts = sitting.answer(question, **{name: value}).parts
                explained += [bool(part.causes) for part in parts if part.name == name]
    print(f"{sum(explained)} of {len(explained)}: {sum(explained) / len(explained):.1%}")


if __name__ == "__main__":
    main()
