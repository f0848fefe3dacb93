"""kinflux from Python: set a state, step it, and read fields and entropies.

A hump of water spreads in a closed basin. Mass is kept, and the entropy falls.

    PYTHONPATH=build/python mpirun -n 2 python3 examples/basin.py
"""
import numpy as np

import kinflux

with kinflux.Solver(equation="shallow-water", domain={"x": [-1, 1], "y": [-1, 1]}, cells=64,
                    boundary="wall", initial={"h": 1}, t_end=0.3) as solver:
    x, y = np.meshgrid(solver.x, solver.y)
    solver.set_state(h=np.where(np.hypot(x, y) < 0.4, 2, 1))
    for time in 0, 0.1, 0.2, 0.3:
        solver.advance(time)
        mass = solver.field("h").sum() * np.prod(solver.spacing)
        entropy = solver.entropies()["eta"].total
        if solver.rank == 0:
            print(f"t = {solver.time:.1f}  steps = {solver.steps:3}  mass = {mass:.12f}  "
                  f"entropy = {entropy:.9f}")
