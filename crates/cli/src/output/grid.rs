//! A layout drawn as text.
