from pathlib import Path


def bowl(x):
    centre = Path(__file__).with_name("centre.txt").read_text(encoding="utf-8").split()
    total = 1.0
    for value, middle in zip(x, map(float, centre), strict=True):
        total += (value - middle) * (value - middle)
    return total
