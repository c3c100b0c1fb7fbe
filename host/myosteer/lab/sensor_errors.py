"""What a Leap Motion and a Myo might report of a known motion. Simulated, not measured."""

import numpy as np
from scipy import signal
from scipy.spatial.transform import Rotation, Slerp

from myosteer.lab.estimator import Floats
from myosteer.lab.leap import Frame
from myosteer.lab.palm import Readings, edge_on

RATE_HZ = 100
LEAP_JITTER = 1.5  # degrees on each axis, as are the errors below
LEAP_OCCLUDED = 16.0  # a mean miss of 20 degrees when edge-on; Chen et al. measured 19 to 23
LEAP_LOST = 0.2  # the share of edge-on frames with no hand
OCCLUSION_SECONDS = 0.3  # how long a wrong pose, or a drop-out, tends to last
MYO_RATE_HZ = 50
MYO_JITTER = 0.3
MYO_DRIFT = 0.5  # a second
MYO_FOLLOWS = 0.85  # the band turns less than the palm does


def simulate(frames: list[Frame], seconds: float, seed: int) -> tuple[Readings, Floats]:
    """Play the frames to and fro for `seconds`. Returns the readings, and the true normals."""
    random = np.random.default_rng(seed)
    time = np.arange(round(seconds * RATE_HZ), dtype=np.float64) / RATE_HZ
    pose = _to_and_fro(frames, time)
    normals = pose.apply([0, 0, 1])
    return Readings(time, _myo(pose, time, random), _leap(normals, random)), normals


def _to_and_fro(frames: list[Frame], time: Floats) -> Rotation:
    hands = {frame.time: frame.hand for frame in frames if frame.hand}
    normal = np.array([hand.normal for hand in hands.values()])
    across = np.cross(normal, [hand.direction for hand in hands.values()])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    poses = Rotation.from_matrix(np.stack([np.cross(across, normal), across, normal], axis=2))
    times = np.array(list(hands)) - min(hands)
    return Slerp(times, poses)(times[-1] - np.abs(time % (2 * times[-1]) - times[-1]))


def _leap(normals: Floats, random: np.random.Generator) -> Floats:
    steps = len(normals)
    hidden = edge_on(normals)
    memory = np.exp(-1 / (OCCLUSION_SECONDS * RATE_HZ))
    wander = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=(3, steps)))
    miss = LEAP_JITTER * random.normal(size=(steps, 3)) + (LEAP_OCCLUDED * hidden * wander).T
    seen: Floats = Rotation.from_rotvec(miss, degrees=True).apply(normals)
    luck = random.random(steps).repeat(round(OCCLUSION_SECONDS * RATE_HZ))[:steps]
    luck[0] = 1  # every estimate needs a first sight of the hand
    seen[luck < LEAP_LOST * hidden] = np.nan
    return seen


def _myo(pose: Rotation, time: Floats, random: np.random.Generator) -> Floats:
    followed = Rotation.from_rotvec(MYO_FOLLOWS * (pose * pose[0].inv()).as_rotvec())
    drift = np.outer(time, MYO_DRIFT * random.normal(size=3))
    miss = Rotation.from_rotvec(drift + MYO_JITTER * random.normal(size=drift.shape), degrees=True)
    held = RATE_HZ // MYO_RATE_HZ
    return np.asarray((miss * followed).as_matrix()[np.arange(len(time)) // held * held])
