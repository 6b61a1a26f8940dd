//! What a design calls the ports and the registers of a circuit. A certificate holds only the circuit's function, so
//! these names are kept beside it, for people. Nothing is proved of them.

use super::files::read_small;
use super::folder::Folder;
use glassbox_certs::Address;
use glassbox_frontend::{Circuit, Port};
use serde::{Deserialize, Serialize};
use std::io;
use std::path::PathBuf;

const LONGEST_FILE: u64 = 64 << 20;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PortLabel {
    pub name: String,
    /// In bits.
    pub width: usize,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PortLabels {
    /// In the order of the function's arguments.
    pub inputs: Vec<PortLabel>,
    /// In the order of its results.
    pub outputs: Vec<PortLabel>,
    /// The parts of the state, from its lowest bit up. The state is the last argument and the last result.
    pub registers: Vec<PortLabel>,
    pub clock: Option<String>,
}

impl PortLabels {
    pub fn of(circuit: &Circuit) -> PortLabels {
        let label = |port: &Port| PortLabel {
            name: port.name.clone(),
            width: port.width,
        };
        PortLabels {
            inputs: circuit.inputs.iter().map(label).collect(),
            outputs: circuit.outputs.iter().map(label).collect(),
            registers: circuit.registers.iter().map(label).collect(),
            clock: circuit.clock.clone(),
        }
    }
}

impl Folder<'_> {
    fn labels_file(&self, definition: Address) -> PathBuf {
        self.0.join("ports").join(definition.to_string())
    }

    /// The labels of the circuit whose definition has this address.
    pub fn labels(&self, definition: Address) -> Option<PortLabels> {
        let bytes = read_small(&self.labels_file(definition), LONGEST_FILE)?;
        serde_json::from_slice(&bytes).ok()
    }

    pub fn keep_labels(&self, definition: Address, labels: &PortLabels) -> io::Result<()> {
        if self.labels(definition).as_ref() == Some(labels) {
            return Ok(());
        }
        self.write(&self.labels_file(definition), &serde_json::to_vec(labels)?)
    }
}
