//! The order in which variables are decided: the one that was in a conflict last comes first.

/// Stands where a variable has moved from. Node 0 always has a value, so a search passes over it.
const GAP: u32 = 0;

#[derive(Default)]
pub struct Queue {
    /// The next to be decided is near the end.
    variables: Vec<u32>,
    places: Vec<u32>,
    gaps: usize,
    /// No variable from this place on is open.
    cursor: usize,
}

impl Queue {
    pub fn grow(&mut self, variables: usize) {
        self.places.resize(variables, 0);
    }

    pub fn place(&self, variable: usize) -> u32 {
        self.places[variable]
    }

    pub fn insert(&mut self, variable: usize) {
        self.places[variable] = self.variables.len() as u32;
        self.variables.push(variable as u32);
    }

    /// Moves a variable that has a value to the front.
    pub fn bump(&mut self, variable: usize) {
        self.variables[self.places[variable] as usize] = GAP;
        self.insert(variable);
        self.gaps += 1;
        if 2 * self.gaps > self.variables.len() {
            self.close_gaps();
        }
    }

    fn close_gaps(&mut self) {
        self.variables.retain(|&variable| variable != GAP);
        for (place, &variable) in self.variables.iter().enumerate() {
            self.places[variable as usize] = place as u32;
        }
        self.gaps = 0;
        self.rewind();
    }

    /// Any variable may be open again.
    pub fn rewind(&mut self) {
        self.cursor = self.variables.len();
    }

    pub fn reopen(&mut self, variable: usize) {
        self.cursor = self.cursor.max(self.places[variable] as usize + 1);
    }

    pub fn next(&mut self, is_open: impl Fn(usize) -> bool) -> Option<usize> {
        let waiting = &self.variables[..self.cursor];
        let place = waiting.iter().rposition(|&it| is_open(it as usize))?;
        self.cursor = place;
        Some(self.variables[place] as usize)
    }
}
