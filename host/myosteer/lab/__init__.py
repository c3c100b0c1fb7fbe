"""Published EMG methods that need more than a board can give. See docs/lab.md.

Each method is one module with one estimator, so importing one does not load the others' libraries.
"""
