//! The format of geoqap's bound certificates, and their independent checker.
