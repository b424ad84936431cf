"""The symmetric travelling salesman problem: the instance, a generator, a TSPLIB reader and two methods."""

import math
import re

import numpy as np

import frpexp


class Tour:
    """A solution is the order in which the cities are visited, counted from 0."""

    sense = "min"

    def __init__(self, distances, name=None):
        self.distances, self.name = distances, name
        self.features = {"n": len(distances)}

    def evaluate(self, order):
        if sorted(order) != list(range(len(self.distances))):
            raise frpexp.Infeasible("not every city once")
        return self.distances[order, np.roll(order, 1)].sum()


def random_cities(rng, *, n: int = 50):
    """Cities spread evenly over a square of side 1,000."""
    return Tour(euclidean(rng.uniform(0, 1000, (n, 2))))


# The distances of TSPLIB, with its rounding: Reinelt, ORSA Journal on Computing 3(4), 1991.


def straight(points):
    return np.linalg.norm(points[:, None] - points, axis=-1)


def euclidean(points):
    return np.floor(straight(points) + 0.5)


def geographic(points):
    """Kilometres on a sphere, from latitudes and longitudes written as degrees.minutes."""
    degrees = np.trunc(points)
    latitude, longitude = (3.141592 * (degrees + (points - degrees) * 5 / 3) / 180).T
    q1, q2 = np.cos(longitude[:, None] - longitude), np.cos(latitude[:, None] - latitude)
    q3 = np.cos(latitude[:, None] + latitude)
    return np.floor(6378.388 * np.arccos(np.clip(((1 + q1) * q2 - (1 - q1) * q3) / 2, -1, 1)) + 1)


DISTANCES = {
    "EUC_2D": euclidean,
    "CEIL_2D": lambda points: np.ceil(straight(points)),
    "ATT": lambda points: np.ceil(np.sqrt(((points[:, None] - points) ** 2).sum(axis=-1) / 10)),
    "GEO": geographic,
}
CELLS = {
    "FULL_MATRIX": lambda n: tuple(np.indices((n, n)).reshape(2, -1)),
    "UPPER_ROW": lambda n: np.triu_indices(n, 1),
    "LOWER_ROW": lambda n: np.tril_indices(n, -1),
    "UPPER_DIAG_ROW": np.triu_indices,
    "LOWER_DIAG_ROW": np.tril_indices,
}


def read(path):
    """A TSPLIB file of the type TSP, with coordinates or with an explicit matrix."""
    raw = path.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors="replace")
    text = "\n".join(text.splitlines())
    keys = {key: value.strip() for key, value in re.findall(r"(?m)^\s*([A-Z_]+)[ \t]*:(.*)$", text)}
    kind, layout = keys.get("EDGE_WEIGHT_TYPE"), keys.get("EDGE_WEIGHT_FORMAT")
    if not (keys.get("TYPE", "TSP").startswith("TSP") and keys.get("DIMENSION", "").isdigit()):
        raise frpexp.InputError("expected a TSPLIB file with TYPE: TSP and a DIMENSION")
    n = int(keys["DIMENSION"])
    if n > 10_000:
        raise frpexp.InputError(f"{n} cities are too many for a matrix of distances; the limit is 10,000")
    if kind in DISTANCES:
        distances = DISTANCES[kind](section(text, "NODE_COORD_SECTION", 3 * n).reshape(n, 3)[:, 1:])
    elif kind == "EXPLICIT" and layout in CELLS:
        (rows, columns), distances = CELLS[layout](n), np.zeros((n, n))
        distances[rows, columns] = distances[columns, rows] = section(text, "EDGE_WEIGHT_SECTION", len(rows))
    else:
        raise frpexp.InputError(f"cannot read the EDGE_WEIGHT_TYPE {kind} with the format {layout}")
    return Tour(distances, keys.get("NAME"))


def section(text, title, count):
    """The numbers under a title."""
    found = re.search(rf"(?m)^\s*{title}[ \t]*:?((?:\s+[-+]?[\d.]+(?:[eE][-+]?\d+)?)*)", text)
    numbers = np.array(found[1].split() if found else [], dtype=float)
    if len(numbers) != count:
        raise frpexp.InputError(f"{title}: expected {count} numbers, found {len(numbers)}")
    return numbers


def two_opt(instance, run):
    """Reverse a random stretch of the tour, and keep the result unless it is longer."""
    anneal(instance, run, temperature=0)


def anneal(instance, run, *, temperature: float = 0.1, cooling: float = 0.999):
    """Simulated annealing over reversals. `temperature` starts as this share of a random tour's mean edge."""
    order = run.rng.permutation(len(instance.distances))
    length = run.evaluate(order)
    temperature *= length / len(order)
    while not run.done:
        i, j = sorted(run.rng.integers(len(order) + 1, size=2))
        neighbour = np.concatenate([order[:i], order[i:j][::-1], order[j:]])
        new_length = run.evaluate(neighbour)
        if new_length - length <= -temperature * math.log(1 - run.rng.random()):
            order, length = neighbour, new_length
        temperature *= cooling
