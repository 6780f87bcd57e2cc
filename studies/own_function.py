"""Calibrate and compare algorithms on a plain Python function with constraints.

Run it with `python studies/own_function.py`. The problem is the lightest coil spring that carries
a load, with a whole number of coils.
"""

import workbench as wb


def weight(x):
    wire, diameter, coils = x
    return (coils + 2) * diameter * wire**2


def limits(x):
    """Deflection, shear stress, surge frequency and outer diameter; each must be ≤ 0."""
    wire, diameter, coils = x
    stress = (4 * diameter**2 - wire * diameter) / (12566 * wire**3 * (diameter - wire))
    return [
        1 - diameter**3 * coils / (71785 * wire**4),
        stress + 1 / (5108 * wire**2) - 1,
        1 - 140.45 * wire / (diameter**2 * coils),
        (wire + diameter) / 1.5 - 1,
    ]


spring = wb.Problem(
    weight,
    lower=[0.05, 0.25, 2],
    upper=[0.2, 1.3, 15],
    integer=[False, False, True],
    constraints=limits,
)

study = wb.Study(
    title="The lightest spring",
    problems=[{"name": "spring", "objective": spring, "unit": "weight"}],
    algorithms=[
        {"method": wb.GA, "factors": {"population": [20, 40, 80], "mutation_rate": [0.2, 0.5, 1]}},
        {"method": wb.PSO, "factors": {"population": [20, 40, 80], "inertia": [0.4, 0.6, 0.8]}},
        wb.ABC(colony=30),  # compared as it is
    ],
    budget={"evaluations": 4000},
    calibration={"replicates": 5},
    comparison={"runs": 20},
)

if __name__ == "__main__":
    print(study.run("reports/own_function"))
