//! The variables that may be decided, most active first.

const ABSENT: u32 = u32::MAX;

pub struct Heap {
    activity: Vec<f32>,
    place: Vec<u32>,
    variables: Vec<u32>,
    increment: f32,
}

impl Default for Heap {
    fn default() -> Heap {
        Heap {
            activity: Vec::new(),
            place: Vec::new(),
            variables: Vec::new(),
            increment: 1.0,
        }
    }
}

impl Heap {
    pub fn grow(&mut self, variables: usize) {
        self.activity.resize(variables, 0.0);
        self.place.resize(variables, ABSENT);
    }

    pub fn clear(&mut self) {
        for variable in self.variables.drain(..) {
            self.place[variable as usize] = ABSENT;
        }
    }

    pub fn push(&mut self, variable: usize) {
        if self.place[variable] == ABSENT {
            self.variables.push(variable as u32);
            self.rise(self.variables.len() - 1);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let last = self.variables.pop()?;
        let top = self.variables.first().copied().unwrap_or(last);
        self.place[top as usize] = ABSENT;
        if top != last {
            self.sink(last);
        }
        Some(top as usize)
    }

    pub fn bump(&mut self, variable: usize) {
        self.activity[variable] += self.increment;
        if self.place[variable] != ABSENT {
            self.rise(self.place[variable] as usize);
        }
    }

    /// Makes later bumps count for more.
    pub fn decay(&mut self) {
        self.increment /= 0.95;
        if self.increment > 1e30 {
            for activity in &mut self.activity {
                *activity *= 1e-30;
            }
            self.increment *= 1e-30;
        }
    }

    /// Of two equally active nodes, the later is nearer to the question.
    fn key(&self, variable: u32) -> u64 {
        u64::from(self.activity[variable as usize].to_bits()) << 32 | u64::from(variable)
    }

    fn set(&mut self, at: usize, variable: u32) {
        self.variables[at] = variable;
        self.place[variable as usize] = at as u32;
    }

    fn rise(&mut self, mut at: usize) {
        let variable = self.variables[at];
        while at > 0 && self.key(self.variables[(at - 1) / 2]) < self.key(variable) {
            self.set(at, self.variables[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.set(at, variable);
    }

    /// Puts the variable in the place of the top one.
    fn sink(&mut self, variable: u32) {
        let mut at = 0;
        while let Some(&left) = self.variables.get(2 * at + 1) {
            let right = self
                .variables
                .get(2 * at + 2)
                .is_some_and(|&right| self.key(right) > self.key(left));
            let child = 2 * at + 1 + usize::from(right);
            if self.key(self.variables[child]) < self.key(variable) {
                break;
            }
            self.set(at, self.variables[child]);
            at = child;
        }
        self.set(at, variable);
    }
}
