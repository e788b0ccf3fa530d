"""Seeded sequences for the tests."""

import random
from pathlib import Path

ROOT = Path(__file__).parents[3]
DNA = "ACGT"
PROTEIN = "ARNDCQEGHILKMFPSTWYV"


def letters(rng, length, alphabet=DNA):
    return "".join(rng.choices(alphabet, k=length))


def mutated(rng, text, rate, alphabet=DNA):
    """Each letter, at `rate`, gives way to between none and three random ones."""
    return "".join(
        letters(rng, rng.choice([0, 1, 1, 3]), alphabet) if rng.random() < rate else letter
        for letter in text
    )


def pairs(seed, count, longest=150, alphabet=DNA):
    """Queries and targets: unrelated, or sharing a core between flanks of their own."""
    rng = random.Random(seed)
    sides = [], []
    for _ in range(count):
        core = letters(rng, rng.choice([0, rng.randrange(longest), longest // 2]), alphabet)
        for side in sides:
            left, right = (letters(rng, rng.choice([0, 1, 20]), alphabet) for _ in "lr")
            side.append(left + mutated(rng, core, 0.1, alphabet) + right or alphabet[0])
    return sides


def database(seed, alphabet=DNA):
    """Queries, and targets that hold changed or reversed pieces of them. Some are equal."""
    rng = random.Random(seed)
    queries = [letters(rng, rng.randrange(100, 200), alphabet) for _ in range(5)]
    targets = [""]
    for _ in range(40):
        piece = mutated(rng, rng.choice(queries)[rng.randrange(50) :], 0.05, alphabet)
        if alphabet == DNA and rng.random() < 0.5:
            piece = reverse_complement(piece)
        targets.append(letters(rng, rng.randrange(200), alphabet) + piece)
    return queries, targets + targets[:5]


def reverse_complement(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))
