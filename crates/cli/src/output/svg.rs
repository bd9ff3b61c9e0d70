//! A layout drawn as an SVG picture.
