//! What processes need of each other, and the exchanges that are built on it.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::engine::Frontier;

/// The link between processes that solve one instance together, each with the same settings.
pub trait Cluster {
    /// This process's number, from zero. Process 0 reads and writes the checkpoints.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn size(&self) -> usize;

    /// How many of them share this machine's memory.
    fn local_size(&self) -> usize;

    /// Sends `message` to all processes, and returns all their messages in the order of their ranks.
    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>>;
}

/// A process on its own.
pub(crate) struct Alone;

impl Cluster for Alone {
    fn rank(&self) -> usize {
        0
    }

    fn size(&self) -> usize {
        1
    }

    fn local_size(&self) -> usize {
        1
    }

    fn all_gather(&self, message: &[u8]) -> Vec<Vec<u8>> {
        vec![message.to_vec()]
    }
}

impl dyn Cluster + '_ {
    /// Every process's value, in the order of their ranks.
    pub(crate) fn share<T: Serialize + DeserializeOwned>(&self, value: T) -> Vec<T> {
        if self.size() == 1 {
            return vec![value];
        }
        let mut values = Vec::new();
        for value in self.share_json(&serde_json::to_value(value).expect("plain data")) {
            values.push(T::deserialize(value).expect("all ranks run the same release"));
        }
        values
    }

    /// Every message goes through a `Value`, so that the parser is compiled once and not for each type.
    fn share_json(&self, value: &Value) -> Vec<Value> {
        let messages = self.all_gather(value.to_string().as_bytes());
        let parse =
            |message: &Vec<u8>| String::from_utf8_lossy(message).parse().expect("all ranks send JSON");
        messages.iter().map(parse).collect()
    }

    /// Process 0's value.
    pub(crate) fn broadcast<T: Serialize + DeserializeOwned>(&self, value: T) -> T {
        if self.size() == 1 {
            return value;
        }
        let own =
            if self.rank() == 0 { serde_json::to_value(value).expect("plain data") } else { Value::Null };
        T::deserialize(self.share_json(&own).swap_remove(0)).expect("all ranks run the same release")
    }

    /// The whole search, from each process's part of it.
    pub(crate) fn unite(&self, part: Frontier) -> Frontier {
        let united = self.share(part).into_iter().reduce(|mut whole, part| {
            whole.adopt(part);
            whole
        });
        let mut united = united.expect("at least this process");
        // Each process adds a root for what its tree leaves out.
        united.merge_roots();
        united
    }

    /// This process's part of a search that all have a copy of: process 0 starts with all nodes.
    pub(crate) fn part_of(&self, whole: Frontier) -> Frontier {
        if self.rank() == 0 { whole } else { Frontier { open: Vec::new(), nodes: 0, ..whole } }
    }
}
