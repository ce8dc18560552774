"""Dictionary learning for signals on graphs. The PySpark stages are in `gems.ml`."""
