import sys

rate, depth, seed, budget = map(float, sys.argv[1:5])
if seed % 11 == 0:
    sys.exit(3)
floor = 900 if sys.argv[5] else 1
print("cost", floor + rate * 8 + budget / 32 / depth + seed * (depth + 4 * rate) % 97 / 64)
