"""A backbone as the exports have it: exactly four points, the last of which is where the strut ends."""

from pipeline.struts.frame import Point

# Two tests in three had ended by this drift. No strut is taken to last longer on the strength of a flat line.
END_DRIFT = 0.04
_ON_THE_LINE = 1e-6


def four_corners(backbone: tuple[Point, ...], end_mm: float) -> list[Point]:
    """The first is at the end of the elastic line. The last load is kept up to `end_mm`, if that is further."""
    slope = backbone[0][1] / backbone[0][0]
    elastic = [point for point in backbone if point[1] / point[0] > slope * (1 - _ON_THE_LINE)]
    points = [elastic[-1], *(point for point in backbone if point[0] > elastic[-1][0])]
    if len(points) < 4 and end_mm > points[-1][0] * (1 + _ON_THE_LINE):
        points.append((end_mm, points[-1][1]))
    if len(points) == 1:
        points.append((points[0][0] * 1.001, points[0][1]))
    while len(points) < 4:
        (x0, y0), (x1, y1) = points[-2:]
        points.insert(-1, ((x0 + x1) / 2, (y0 + y1) / 2))
    return points


def model_end_mm(backbone: tuple[Point, ...], height_mm: float) -> float:
    """A model whose last branch is flat has said where it ends. Any other gets the usual end, if that is later."""
    (last_mm, last_n), has_plateau = backbone[-1], len(backbone) > 1 and backbone[-2][1] == backbone[-1][1]
    return last_mm if has_plateau or not last_n else max(END_DRIFT * height_mm, 2 * last_mm)


def softens(backbone: tuple[Point, ...]) -> bool:
    return backbone[-1][1] < max(load for _, load in backbone)
