"""What the comparisons with a release share."""

import sys


def require(promised: set[str], kept: set[str], excepted: list[str]) -> None:
    """Fails unless every promise is kept, or else starts with a word that is excepted."""
    broken = sorted(promised - kept)
    names = {promise.split()[0] for promise in broken}
    faults = [f"broken: {promise}" for promise in broken if promise.split()[0] not in excepted]
    faults += [f"needless exception: {name}" for name in excepted if name not in names]
    if faults or not promised:
        sys.exit("\n".join(faults) or "found nothing to compare")
    print(f"ok: {len(promised) - len(broken)} promises kept, {len(broken)} excepted")
