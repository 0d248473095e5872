//! Finds and reports cycles among definitions. The chapter's rule is that "self referential or
//! cyclic definitions are not allowed".

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Design, NodeId};
use crate::diagnostic::{Diagnostic, Result};

/// How much of each end of a long cycle is named.
const NAMED_AT_AN_END: usize = 6;

impl Design {
    /// Refuses to let a node read what depends on it. The search goes both ways by turns and ends
    /// with the shorter, so a long chain is as quick to define from either end.
    pub(super) fn check_no_cycle(&self, node: NodeId, reads: &[NodeId]) -> Result {
        if self[node].readers.is_empty() {
            return Ok(());
        }
        let mut sources = reads.to_vec();
        // Only a dependency that is new can close a cycle.
        sources.retain(|&read| !self[read].readers.contains(&node));
        // One search goes through what is read, noting the way back so that a cycle can be named.
        // The other goes through the node's dependants. If that ends without meeting the first,
        // there is no cycle.
        let mut read_by: FxHashMap<NodeId, NodeId> =
            sources.iter().map(|&read| (read, node)).collect();
        let mut dependants = vec![self[node].readers.iter()];
        let (mut seen, mut has_met) = (FxHashSet::default(), false);
        while let Some(source) = sources.pop() {
            for &read in &self[source].reads {
                if read == node {
                    let back = |id: &NodeId| (*id != node).then(|| read_by[id]);
                    let mut path: Vec<NodeId> = std::iter::successors(Some(source), back).collect();
                    path.reverse();
                    return Err(self.cycle(&path));
                }
                read_by.entry(read).or_insert_with(|| {
                    sources.push(read);
                    source
                });
            }
            // Two steps, since going into a node and coming out of it take one each.
            for _ in 0..2 {
                match dependants.last_mut().map(Iterator::next) {
                    None if has_met => {}
                    None => return Ok(()),
                    Some(None) => drop(dependants.pop()),
                    Some(Some(&reader)) if seen.insert(reader) => {
                        has_met |= read_by.contains_key(&reader);
                        dependants.push(self[reader].readers.iter());
                    }
                    Some(Some(_)) => {}
                }
            }
        }
        Ok(())
    }

    /// The error for a cycle. Each node of the path reads the next, and the last reads the first.
    pub(super) fn cycle(&self, path: &[NodeId]) -> Diagnostic {
        let round = path.iter().chain(path.first());
        let mut names: Vec<String> = round.map(|&id| self.full_name(id)).collect();
        if names.len() > 3 * NAMED_AT_AN_END {
            let middle = NAMED_AT_AN_END..names.len() - NAMED_AT_AN_END;
            names.splice(middle.clone(), [format!("({} more)", middle.len())]);
        }
        let (first, chain) = (&names[0], names.join(" -> "));
        Diagnostic::error(format!("{first} would depend on itself: {chain}"))
            .hint("a definition stands for good, so it cannot use its own value")
    }
}
