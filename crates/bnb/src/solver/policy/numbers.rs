//! Every number of the policy, apart from the [handicaps](super::handicap).

use std::time::Duration;

use geoqap_lb_core::Method as RootBound;

use crate::effort::Effort;

// Kinds of instance.

/// With fewer partners than these, flows are like a tree's, or sparse.
pub(super) const TREE_PARTNERS: f64 = 2.0;
pub(super) const SPARSE_PARTNERS: f64 = 5.0;
/// A grid with this share of its places taken is nearly full.
pub(super) const FULL: f64 = 0.9;
/// If no more than this share of the facilities may move, the move tree has no rival to speak of.
pub(super) const FEW_MOVES: f64 = 0.4;
/// With more free facilities, even a root takes long, and a proof is a rare stroke of luck.
pub(super) const MANY_FACILITIES: usize = 128;
/// Tables that take less are done before the sweep would have an estimate.
pub(super) const QUICK_TABLES: Effort = Effort::millis(30.0);
/// Tables of more bytes are built only if the cut bound has at most this gap.
pub(super) const LARGE_TABLES: u64 = 100 << 20;
pub(super) const CUT_GAP: f64 = 0.3;

// Shares of a proof.

/// For a rival whose estimate may be no worse than the leader's, and for the leader's samples while it has one.
pub(super) const RIVAL_SHARE: f64 = 0.1;
/// The leader's proof counts for that as at most this many times what it has had.
pub(super) const AHEAD: f64 = 3.0;
/// For the leader's samples otherwise.
pub(super) const SAMPLE_SHARE: f64 = 0.01;
pub(super) const HEURISTIC_SHARE: f64 = 0.01;
/// For the root bounds: in a proof, and on the way to a gap limit.
pub(super) const BOUND_SHARE: f64 = 0.01;
pub(super) const GAP_BOUND_SHARE: f64 = 0.3;
/// The quick root bounds, with their effort for each cubed location, and that of the tuned ones for each squared one.
pub(crate) const QUICK_BOUNDS: [(RootBound, Effort); 3] = [
    (RootBound::Glb, Effort::nanos(5.0)),
    (RootBound::Projection, Effort::nanos(10.0)),
    (RootBound::Lb, Effort::nanos(250.0)),
];
pub(super) const TUNED_BOUNDS: Effort = Effort::millis(0.25);

// Turns. Fixed efforts are for each thread.

/// A turn is at most this many times what its runner has had.
pub(super) const GROWTH: f64 = 2.0;
pub(super) const LEAST_SAMPLE: Effort = Effort::millis(1.0);
/// A first sample goes by the preparation, up to this.
pub(super) const FIRST_SAMPLE: Effort = Effort::millis(5.0);
pub(super) const MOST_SAMPLE: Effort = Effort::millis(300.0);
/// The shortest search: beside a rival that is as quick, and beside a slow one.
pub(super) const LEAST_SEARCH: Effort = Effort::millis(2.0);
pub(super) const SHORT_SEARCH: Effort = Effort::millis(25.0);
/// A method that has no rival, or was resumed, searches this long before anything else is done.
pub(super) const QUIET_SEARCH: Effort = Effort::seconds(2.0);
/// A preparation may always take this many times what it should.
pub(crate) const OVERRUN: f64 = 4.0;
/// The race that chooses for the parts of a proof ends after this effort, if no leader is clear before.
pub(super) const CHOOSING: Effort = Effort::seconds(2.0);

// Factors on an estimate.

/// Its error, if it does not know that itself.
pub(super) const UNKNOWN_ERROR: f64 = 3.0;
/// The least handicap of a tree whose sample did not come to any leaf, or whose preparation gave up.
pub(super) const UNFINISHED: f64 = 8.0;
/// If the incumbent has improved since it was made.
pub(super) const STALE: f64 = 0.5;
/// For a search that was resumed, which is not given up lightly.
pub(super) const RESUMED: f64 = 0.25;
/// For a method that has run out of memory. If it leads even so, the race ends.
pub(super) const OVERFLOW: f64 = 1000.0;

// Memory.

/// A large tree leaves this share of the memory to trees that wait.
pub(super) const WAITING_MEMORY: f64 = 0.125;

// Shares of a time limit.

/// In the first half of the time, a proof is in reach if it may fit within its error, or else within this factor.
pub(super) const REACH: f64 = 2.0;
/// A turn takes at most this share of the time left, until only that share of the limit is left.
pub(super) const TURN_SHARE: f64 = 1.0 / 3.0;
pub(super) const LAST_SHARE: f64 = 0.15;
/// For the first incumbent: in a race, before one method, and before the heuristic alone.
pub(super) const FIRST_SHARES: [f64; 3] = [0.1, 0.25, 0.02];
/// Before a proof is given up: for a second sample of a tree that is within this factor of one.
pub(super) const SECOND_LOOK_SHARE: f64 = 0.01;
pub(super) const DOUBT: f64 = 1000.0;
/// With no proof in reach: for the heuristic again.
pub(super) const LAYOUT_SHARE: f64 = 0.1;
/// Of the time left, for the tuned bounds: if a runner may give a better bound, and if not.
pub(super) const TUNED_SHARES: [f64; 2] = [0.35, 0.55];
/// A runner is tried for its bound if it has at most this handicap, and time for this share of its preparation.
pub(super) const BOUND_HANDICAP: f64 = 10.0;
pub(super) const FIRST_BOUND_SHARE: f64 = 0.2;
/// It is prepared in full if that takes at most this share of its time.
pub(super) const SAFE_SHARE: f64 = 0.8;
/// What no bound can use goes to the runners that are within this factor of a proof, or else to the heuristic.
pub(super) const HOPE: f64 = 30.0;
/// A search that is to have all the time leaves this share to the root bounds, and at most so long.
pub(super) const CLOSING_SHARE: f64 = 0.2;
pub(crate) const MAX_CLOSING_TIME: Duration = Duration::from_secs(5);
/// The heuristic on its own gives them this share, and at most so long.
pub(super) const BRIEF_SHARE: f64 = 0.1;
pub(super) const MAX_BRIEF_TIME: Duration = Duration::from_secs(1);
