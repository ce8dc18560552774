"""Dictionary learning for signals on graphs.

`inpaint` and `denoise` repair a pandas DataFrame. The PySpark stages are in `gems.ml`.
"""

from gems._frames import denoise, inpaint
from gems._install import jar

__all__ = ["denoise", "inpaint", "jar"]
