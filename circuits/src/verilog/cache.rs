//! Keeps the netlist of a design, under a hash of all that it follows from.
//!
//! An entry that is absent, damaged or cannot be written only costs a reading.

use super::design::Design;
use super::pragmas::View;
use super::sources::Sources;
use super::yosys::Yosys;
use crate::netlist::{Latch, Netlist, Signal, Unknown};
use glassbox_kernel::{Gate, Graph, Lit};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::path::{Path, PathBuf};

/// A hash of this crate's source, since a change to a reader need not change the version.
const READER: &str = env!("GLASSBOX_READER_HASH");

#[derive(Serialize, Deserialize)]
enum StoredGate {
    Input,
    And([u32; 2]),
    Xor([u32; 3]),
    Majority([u32; 3]),
    Ite([u32; 3]),
}

#[derive(Serialize, Deserialize)]
struct Stored {
    /// From node 1 on.
    gates: Vec<StoredGate>,
    inputs: Vec<Signal>,
    latches: Vec<Latch>,
    outputs: Vec<Signal>,
    unknowns: Vec<Unknown>,
    clock: Option<(u32, bool)>,
    warnings: Vec<String>,
}

/// Its file holds a checksum of the key and the rest, and then a `Stored`.
pub(super) struct Entry {
    folder: PathBuf,
    key: blake3::Hash,
}

impl Entry {
    pub fn new(cache: &Path, design: &Design, sources: &Sources, yosys: &Yosys) -> Entry {
        let mut hasher = blake3::Hasher::new();
        let mut add = |bytes: &[u8]| {
            hasher.update(&(bytes.len() as u64).to_le_bytes());
            hasher.update(bytes);
        };
        add(env!("CARGO_PKG_VERSION").as_bytes());
        add(READER.as_bytes());
        add(yosys.to_string().as_bytes());
        add(format!("{design:?}").as_bytes());
        for copy in &sources.copies {
            add(copy.name.as_bytes());
            // Messages hold the path.
            add(copy.path.as_os_str().as_encoded_bytes());
            for view in [View::Simulation, View::Synthesis] {
                add(&[u8::from(copy.text(view).is_some())]);
                add(copy.text(view).unwrap_or_default());
            }
        }
        Entry {
            folder: cache.join("designs"),
            key: hasher.finalize(),
        }
    }

    fn path(&self) -> PathBuf {
        self.folder.join(self.key.to_hex().as_str())
    }

    fn checksum(&self, payload: &[u8]) -> [u8; 32] {
        blake3::keyed_hash(self.key.as_bytes(), payload).into()
    }

    pub fn load(&self) -> Option<(Netlist, Vec<String>)> {
        let bytes = std::fs::read(self.path()).ok()?;
        let (checksum, payload) = bytes.split_first_chunk()?;
        if *checksum != self.checksum(payload) {
            return None;
        }
        let decoded = bincode::serde::decode_from_slice(payload, bincode::config::standard());
        let (stored, _): (Stored, _) = decoded.ok()?;
        let netlist = Netlist {
            graph: rebuild(&stored.gates)?,
            inputs: stored.inputs,
            latches: stored.latches,
            outputs: stored.outputs,
            unknowns: stored.unknowns,
            clock: stored
                .clock
                .map(|(literal, falling)| (Lit(literal), falling)),
        };
        Some((netlist, stored.warnings))
    }

    pub fn save(&self, netlist: &Netlist, warnings: &[String]) {
        let stored = Stored {
            gates: netlist.graph.gates()[1..].iter().map(store).collect(),
            inputs: netlist.inputs.clone(),
            latches: netlist.latches.clone(),
            outputs: netlist.outputs.clone(),
            unknowns: netlist.unknowns.clone(),
            clock: netlist.clock.map(|(literal, falling)| (literal.0, falling)),
            warnings: warnings.to_vec(),
        };
        if let Ok(payload) = bincode::serde::encode_to_vec(stored, bincode::config::standard()) {
            _ = self.write(&payload);
        }
    }

    fn write(&self, payload: &[u8]) -> std::io::Result<()> {
        std::fs::create_dir_all(&self.folder)?;
        let mut file = tempfile::NamedTempFile::new_in(&self.folder)?;
        file.write_all(&self.checksum(payload))?;
        file.write_all(payload)?;
        file.persist(self.path())?;
        Ok(())
    }
}

fn store(gate: &Gate) -> StoredGate {
    let number = |literal: Lit| literal.0;
    match *gate {
        Gate::False | Gate::Input(_) => StoredGate::Input,
        Gate::And(operands) => StoredGate::And(operands.map(number)),
        Gate::Xor(operands) => StoredGate::Xor(operands.map(number)),
        Gate::Majority(operands) => StoredGate::Majority(operands.map(number)),
        Gate::Ite(operands) => StoredGate::Ite(operands.map(number)),
    }
}

fn rebuild(gates: &[StoredGate]) -> Option<Graph> {
    let mut graph = Graph::default();
    for gate in gates {
        match *gate {
            StoredGate::Input => graph.input(),
            StoredGate::And(operands) => graph.append(Gate::And(operands.map(Lit)))?,
            StoredGate::Xor(operands) => graph.append(Gate::Xor(operands.map(Lit)))?,
            StoredGate::Majority(operands) => graph.append(Gate::Majority(operands.map(Lit)))?,
            StoredGate::Ite(operands) => graph.append(Gate::Ite(operands.map(Lit)))?,
        };
    }
    Some(graph)
}
