//! Assertions, view shifts, the kernel, inference and outlines.
