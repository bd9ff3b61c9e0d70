//! Reads facility layout problems from spreadsheets for geoqap.
