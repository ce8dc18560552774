"""A module for each benchmark set, under the set's name, and what they share.

A set's module has `SOURCES`, the addresses of the public files, and `convert(folder)`, which reads
those files from a folder and returns the set's tables by file name.
"""
