"""The parts of the command jsonschema-load.

The Makefile joins them into one script, so that there is one file to install. So no
two may define the same name, and each import of another must fit on one line.
"""
