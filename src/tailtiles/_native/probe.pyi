from typing import Any

import numpy as np
from numpy.typing import NDArray

from .core import Tiles, Ziggurat

def elementary(name: str, x: float, y: float = 0) -> float: ...
def tile_chances(tiles: Tiles) -> NDArray[np.float64]: ...
def ziggurat_table(tables: Ziggurat) -> dict[str, Any]: ...
