//! SVG plots of experiments.
