"""Small runs with each kind of state that format 3 stores. In all of them A decays at 1 /s."""

from support import program, sbml, spatial


def ball(ligand):
    """L binds R on the surface, and flows along x. B is made at a rate that saturates in A."""
    species = {"A": ("inside", 100, 1), "B": ("inside", 0, 0), "L": ("inside", ligand, 1)}
    species |= {"R": ("skin", 8, 0.1), "RL": ("skin", 0, 0.1)}
    laws = [("inside", "A ->", "A"), ("inside", "-> B", "50 * A / (50 + A)")]
    laws += [("skin", "R + L -> RL", f"{1 / ligand} * R * L"), ("skin", "RL -> R + L", "RL")]
    return spatial.ball(species, laws, parameters=spatial.velocity("L", x=0.1))


DECAY = sbml.model({"A": 400, "P": 1e12, "S": 0.01}, [("A ->", "A"), ("P ->", "P"), ("S -> S + S", "S")])
COARSE = ["--mesh", "0.6um"]
RUNS = {
    "hybrid": (DECAY, ["--solver", "ssa"]),
    "particles": (ball(100), [*COARSE, "--radius", "60nm"]),
    "coupled": (ball(1e6), [*COARSE, "--field", "L"]),
    "pde": (ball(100), [*COARSE, "--solver", "pde"]),
}


def store(name, folder):
    """Runs to 0.5 s, and returns the checkpoint's path."""
    text, options = RUNS[name]
    model, path = folder / f"{name}.xml", folder / f"{name}.hxc"
    model.write_text(text)
    outputs = ["-o", path.with_suffix(".csv"), "--checkpoint", path]
    program.output("run", model, "-t", 0.5, "-n", 2, "--seed", 1, "--units", "count", *outputs, *options)
    return path
