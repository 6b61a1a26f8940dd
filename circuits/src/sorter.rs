//! Sorts wires so that each comes after those that it is computed from.

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotMet,
    WaitsForOperands,
    Sorted,
}

/// The wires are numbered with few gaps.
#[derive(Default)]
pub(crate) struct Sorter {
    pub sorted: Vec<u32>,
    visits: Vec<Visit>,
}

impl Sorter {
    fn visit(&mut self, wire: u32) -> &mut Visit {
        let index = wire as usize;
        if index >= self.visits.len() {
            self.visits.resize(index + 1, Visit::NotMet);
        }
        &mut self.visits[index]
    }

    /// Adds a wire and all that it needs, with no recursion. An error is a wire that depends on itself.
    pub fn add<I>(&mut self, root: u32, operands: impl Fn(u32) -> I) -> Result<(), u32>
    where
        I: Iterator<Item = u32>,
    {
        if *self.visit(root) == Visit::Sorted {
            return Ok(());
        }
        *self.visit(root) = Visit::WaitsForOperands;
        let mut path = vec![(root, operands(root))];
        while let Some((wire, waiting)) = path.last_mut() {
            let Some(operand) = waiting.next() else {
                *self.visit(*wire) = Visit::Sorted;
                self.sorted.push(*wire);
                path.pop();
                continue;
            };
            match *self.visit(operand) {
                Visit::Sorted => {}
                Visit::WaitsForOperands => return Err(operand),
                Visit::NotMet => {
                    *self.visit(operand) = Visit::WaitsForOperands;
                    path.push((operand, operands(operand)));
                }
            }
        }
        Ok(())
    }
}
