def trap(settings, problem, seed, budget):
    a, b, c = (int(settings[name]) for name in "abc")
    odd = {(1, 1, 1): 10, (1, 2, 1): 60}
    return seed % 7 / 100 + odd.get((a, b, c), 55 - 40 * (b == 2) - (a == 1) - (c == 1))


def flat(settings, problem, seed, budget):
    return 100
