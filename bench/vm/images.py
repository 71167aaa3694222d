"""Links a kernel with the driver."""
from pathlib import Path

from bench import MACRO32, measure

HERE = Path(__file__).parent


def link(source: Path, rounds: int, folder: Path) -> Path:
    driver, image = folder / f"{rounds}.obj", folder / f"{rounds}.exe"
    measure([MACRO32, "asm", "-D", f"ROUNDS={rounds}", HERE / "driver.mar", "-o", driver])
    measure([MACRO32, "link", driver, source, "-o", image])
    return image
