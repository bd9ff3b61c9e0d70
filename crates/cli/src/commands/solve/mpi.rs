//! The processes that `mpirun` started, as a [`Cluster`].

use std::time::Duration;

use anyhow::Context;
use geoqap_bnb::Cluster;
use mpi::datatype::PartitionMut;
use mpi::topology::SimpleCommunicator;
use mpi::traits::{Communicator, CommunicatorCollectives};
use mpi::{Count, Threading};

use crate::Exit;

/// MPI spins while it waits, which would take a core from the search. So waiting sleeps instead.
const REST: Duration = Duration::from_micros(100);

struct World {
    all: SimpleCommunicator,
    local_size: usize,
}

impl Cluster for World {
    fn rank(&self) -> usize {
        self.all.rank() as usize
    }

    fn size(&self) -> usize {
        self.all.size() as usize
    }

    fn local_size(&self) -> usize {
        self.local_size
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        let length = Count::try_from(message.len()).expect("open nodes take far less than 2 GiB");
        let mut lengths: Vec<Count> = vec![0; self.size()];
        mpi::request::scope(|scope| {
            rest_until_done(self.all.immediate_all_gather_into(scope, &length, &mut lengths[..]))
        });
        let starts: Vec<Count> =
            lengths.iter().scan(0, |end, length| Some(std::mem::replace(end, *end + length))).collect();
        let mut bytes = vec![0_u8; lengths.iter().sum::<Count>() as usize];
        let mut parts = PartitionMut::new(&mut bytes[..], &lengths[..], &starts[..]);
        mpi::request::scope(|scope| {
            rest_until_done(self.all.immediate_all_gather_varcount_into(scope, message, &mut parts))
        });
        starts
            .iter()
            .zip(&lengths)
            .map(|(&start, &length)| bytes[start as usize..][..length as usize].to_vec())
            .collect()
    }
}

fn rest_until_done<'a, D: ?Sized, S: mpi::request::Scope<'a>>(mut request: mpi::request::Request<'a, D, S>) {
    loop {
        // Each test moves the exchange on by one step only.
        for _ in 0..16 {
            match request.test() {
                Ok(_) => return,
                Err(pending) => request = pending,
            }
        }
        std::thread::sleep(REST);
    }
}

/// Runs `work` on this process's share of the world.
pub(super) fn in_world(work: impl FnOnce(&dyn Cluster) -> anyhow::Result<Exit>) -> anyhow::Result<Exit> {
    // Only this thread calls MPI.
    let (universe, _) = mpi::initialize_with_threading(Threading::Funneled).context("cannot start MPI")?;
    // Finalising waits for all processes. After a failure it is skipped, and mpirun ends the others.
    let universe = std::mem::ManuallyDrop::new(universe);
    let all = universe.world();
    let local_size = all.split_shared(0).size() as usize;
    let exit = work(&World { all, local_size })?;
    drop(std::mem::ManuallyDrop::into_inner(universe));
    Ok(exit)
}
