"""A glider's wing in level flight, for the `python` model. Units are SI."""

AIR_DENSITY = 1.225
ANGLE_OF_ATTACK = 0.1


def weigh(span: float, chord: float, speed: float) -> dict[str, float]:
    area, aspect_ratio = span * chord, span / chord
    lift_coefficient = 6.28 * ANGLE_OF_ATTACK / (1 + 2 / aspect_ratio)
    skin, spar = 4 * area, 0.02 * span**3 / chord
    return {"mass": skin + spar, "lift": AIR_DENSITY * speed**2 / 2 * area * lift_coefficient}
