//! Chains that share their sets, stored as sorted lists of successors.

use crate::search::{Facilities, ListedCut};

/// A set in a list of successors. Its excess is counted from the first in the list.
#[derive(Clone, Copy, Debug, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(crate) struct Link {
    /// The set, as bits.
    pub(crate) members: u64,
    pub(crate) excess: u32,
    /// The number of the list of its own successors, if it has any.
    pub(crate) next: u32,
}

impl Link {
    #[inline(always)]
    pub(crate) fn new(set: Facilities, excess: u32, next: u32) -> Self {
        Self { members: set.bits(), excess, next }
    }
}

impl ListedCut for Link {
    #[inline(always)]
    fn set(self) -> Facilities {
        Facilities::new(self.members)
    }

    #[inline(always)]
    fn excess(self) -> u32 {
        self.excess
    }
}

pub(crate) struct Diagram {
    links: Vec<Link>,
    /// Where each list starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Diagram {
    pub(crate) fn new() -> Self {
        Self { links: Vec::new(), starts: vec![0] }
    }

    /// From all links, and where each list starts and the last one ends.
    pub(crate) fn of(links: Vec<Link>, starts: Vec<u32>) -> Self {
        Self { links, starts }
    }

    #[inline(always)]
    pub(crate) fn list(&self, number: u32) -> &[Link] {
        &self.links[self.starts[number as usize] as usize..self.starts[number as usize + 1] as usize]
    }

    /// The links from a list's start on, so that they can be read in whole chunks, and the list's length.
    #[inline(always)]
    pub(crate) fn list_and_later(&self, number: u32) -> (&[Link], usize) {
        let [start, end] = *self.starts[number as usize..].first_chunk().expect("a list");
        (&self.links[start as usize..], (end - start) as usize)
    }

    /// The number that the list under construction will have.
    #[inline(always)]
    pub(crate) fn lists(&self) -> u32 {
        self.starts.len() as u32 - 1
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, link: Link) {
        self.links.push(link);
    }

    #[inline(always)]
    pub(crate) fn end_list(&mut self) {
        self.starts.push(self.links.len() as u32);
    }

    #[inline(always)]
    pub(crate) fn links(&self) -> usize {
        self.links.len()
    }

    /// Keeps only its first lists.
    pub(crate) fn truncate(&mut self, lists: u32) {
        self.starts.truncate(lists as usize + 1);
        self.links.truncate(self.starts[lists as usize] as usize);
    }

    pub(crate) fn bytes(&self) -> u64 {
        (size_of_val(&self.links[..]) + size_of_val(&self.starts[..])) as u64
    }
}
