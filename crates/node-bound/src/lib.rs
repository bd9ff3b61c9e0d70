//! The vectorised bound at the nodes of geoqap's assignment tree.
