import importlib
import os
import pkgutil
import subprocess
import sys
import tempfile

import benchmarks
from benchmarks.harness import Skipped, Target


def run_one(name: str) -> bool:
    met = True
    try:
        for line in importlib.import_module(f"benchmarks.bench_{name}").run():
            print(f"  {line}", flush=True)
            met &= not isinstance(line, Target) or line.met
    except Skipped as reason:
        print(f"  skipped: {reason}")
    return met


def main() -> int:
    """Each benchmark gets a process and a home of its own, so that none warms or crowds another."""
    known = [m.name.removeprefix("bench_") for m in pkgutil.iter_modules(benchmarks.__path__) if "bench_" in m.name]
    if sys.argv[1:2] == ["--one"]:
        return not run_one(sys.argv[2])
    missed = []
    for name in sys.argv[1:] or known:
        print(name, flush=True)
        with tempfile.TemporaryDirectory() as home:
            command = [sys.executable, "-m", "benchmarks", "--one", name]
            if subprocess.run(command, env=os.environ | {"FIRMWATT_HOME": home}).returncode:
                missed.append(name)
    print(f"Missed: {', '.join(missed)}" if missed else "No target was missed.")
    return bool(missed)


if __name__ == "__main__":
    sys.exit(main())
