//! The change of cost of every swap: a triangle of square tiles, each of which knows its best swap.

use geoqap_model::vectorized;

use super::lanes::{BLOCK, Lane};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Access {
    Open,
    Tabu,
    /// It is forbidden, or no swap at all.
    Never,
}

#[derive(Clone)]
#[repr(align(64))]
struct Tile<L> {
    changes: [[L; BLOCK]; BLOCK],
    /// A change counts as at least its floor, which is how a swap is barred without a branch.
    floors: [[L; BLOCK]; BLOCK],
}

/// The swap of `a` with a later `b` lies in row `a` and column `b`.
pub(super) struct Tiles<L> {
    tiles: Vec<Tile<L>>,
    /// Each tile's least [`merit`].
    least: Vec<L>,
    /// Whether something was written to a block's rows or columns since the last update.
    is_touched: Vec<bool>,
    movers: usize,
}

/// Swaps that change nothing are left out, or twins would use up the search.
#[inline(always)]
fn merit<L: Lane>(change: L, floor: L) -> L {
    if change == L::default() { L::MAX } else { change.max(floor) }
}

fn floor<L: Lane>(access: Access) -> L {
    match access {
        Access::Open => L::MIN,
        Access::Tabu => L::MAX.minus(L::of(1)),
        Access::Never => L::MAX,
    }
}

impl<L: Lane> Tiles<L> {
    /// With no swap open. One of a swap's two facilities is among the first `movers` of the `free`.
    pub(super) fn new(movers: usize, free: usize) -> Self {
        let tile = Tile { changes: [[L::default(); BLOCK]; BLOCK], floors: [[L::MAX; BLOCK]; BLOCK] };
        let blocks = free.div_ceil(BLOCK);
        let count = movers.div_ceil(BLOCK) * blocks;
        Self { tiles: vec![tile; count], least: vec![L::MAX; count], is_touched: vec![true; blocks], movers }
    }

    #[inline(always)]
    fn tile_of(&self, a: usize, b: usize) -> usize {
        a / BLOCK * self.is_touched.len() + b / BLOCK
    }

    #[inline(always)]
    pub(super) fn change(&self, a: usize, b: usize) -> L {
        self.tiles[self.tile_of(a, b)].changes[a % BLOCK][b % BLOCK]
    }

    #[inline(always)]
    pub(super) fn access(&self, a: usize, b: usize) -> Access {
        let own = self.tiles[self.tile_of(a, b)].floors[a % BLOCK][b % BLOCK];
        [Access::Open, Access::Tabu].into_iter().find(|&access| own == floor(access)).unwrap_or(Access::Never)
    }

    /// A swap may be barred only if the changes of `a` or `b` are set too before the next update.
    pub(super) fn set_access(&mut self, a: usize, b: usize, access: Access) {
        let at = self.tile_of(a, b);
        self.tiles[at].floors[a % BLOCK][b % BLOCK] = floor(access);
        self.least[at] = self.least[at].min(merit(self.change(a, b), floor(access)));
    }

    /// Bars any swap. An update must follow.
    pub(super) fn bar(&mut self, a: usize, b: usize) {
        self.set_access(a, b, Access::Never);
        self.is_touched[a / BLOCK] = true;
    }

    /// Sets the changes of all swaps of facility `a`. An update must follow.
    #[inline(always)]
    pub(super) fn set_changes(&mut self, a: usize, changes: &[[L; BLOCK]]) {
        let (own, blocks) = (a / BLOCK, self.is_touched.len());
        self.is_touched[own] = true;
        for (tiles, changes) in self.tiles.chunks_exact_mut(blocks).zip(&changes[..=own]) {
            for (row, &change) in tiles[own].changes.iter_mut().zip(changes) {
                row[a % BLOCK] = change;
            }
        }
        if a < self.movers {
            for (tile, changes) in self.tiles[own * blocks..][own..blocks].iter_mut().zip(&changes[own..]) {
                tile.changes[a % BLOCK] = *changes;
            }
        }
    }

    /// Takes (f[a] − f[b]) · (g[a] − g[b]) off each change. Tiles where f is zero cost nothing.
    #[inline(never)]
    pub(super) fn update(&mut self, f: &[[L; BLOCK]], g: &[[L; BLOCK]]) {
        vectorized(
            #[inline(always)]
            || {
                let blocks = self.is_touched.len();
                for (is_touched, f) in self.is_touched.iter_mut().zip(f) {
                    *is_touched |= f.iter().fold(false, |any, &entry| any | (entry != L::default()));
                }
                for down in 0..self.movers.div_ceil(BLOCK) {
                    let rows = (self.movers - down * BLOCK).min(BLOCK);
                    for across in down..blocks {
                        if self.is_touched[down] || self.is_touched[across] {
                            let at = down * blocks + across;
                            self.least[at] =
                                self.tiles[at].update([&f[down], &g[down]], [f[across], g[across]], rows);
                        }
                    }
                }
                self.is_touched.fill(false);
            },
        );
    }

    /// The open swap that gains most or loses least.
    #[inline(always)]
    pub(super) fn best(&self) -> Option<(usize, usize)> {
        let least = self.least.iter().copied().min().filter(|&least| least < floor(Access::Tabu))?;
        let (at, blocks) = (self.least.iter().position(|&own| own == least)?, self.is_touched.len());
        let Tile { changes, floors } = &self.tiles[at];
        for (row, (changes, floors)) in changes.iter().zip(floors).enumerate() {
            let is_best = |lane: usize| changes[lane].max(floors[lane]) == least;
            if (0..BLOCK).fold(false, |any, lane| any | is_best(lane)) {
                let lane = (0..BLOCK).find(|&lane| is_best(lane))?;
                return Some((at / blocks * BLOCK + row, at % blocks * BLOCK + lane));
            }
        }
        None
    }
}

impl<L: Lane> Tile<L> {
    #[inline(always)]
    fn update(&mut self, [f_down, g_down]: [&[L; BLOCK]; 2], [f, g]: [[L; BLOCK]; 2], rows: usize) -> L {
        let mut least = [L::MAX; BLOCK];
        for row in 0..rows {
            let (mut changes, floors, own_f, own_g) =
                (self.changes[row], self.floors[row], f_down[row], g_down[row]);
            for lane in 0..BLOCK {
                changes[lane] = changes[lane].minus(own_f.minus(f[lane]).times(own_g.minus(g[lane])));
                least[lane] = least[lane].min(merit(changes[lane], floors[lane]));
            }
            self.changes[row] = changes;
        }
        least.into_iter().fold(L::MAX, L::min)
    }
}
