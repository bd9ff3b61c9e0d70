//! Tables, as aligned text or CSV.
