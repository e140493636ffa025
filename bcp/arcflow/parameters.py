"""The tuning numbers of the methods on arcs and tours that tests and experiments vary."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ArcParameters:
    # Cutting ends when this many rounds have together closed less than this share of the gap.
    patience: int = 12  # at the root, and fewer with depth
    stall: float = 0.03
    # Likewise the refinement of time buckets.
    bucket_patience: int = 5
    bucket_stall: float = 0.1
    bucket_triangles: bool = False  # impose the bucket triangle inequality
    # Families in `cuts.separation.EXTRA_CUTS`. Each is on only where it has measured faster.
    extra_cuts: tuple[str, ...] = ("concatenation",)
    extra_bucket_cuts: tuple[str, ...] = ()
    # The propagation method. Without cuts, its bound is the plain assignment problem's.
    lagrangian_cuts: bool = True
    # The labeling method.
    first_width: int = 300  # of the beam
    widening: int = 6  # from round to round
    ascent_steps: int = 60
