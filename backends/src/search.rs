//! Shares work among the ways to settle a task, in rounds.

use crate::sat::Error;
use crate::strategy::{Context, HOPEFUL, Progress, Strategy, WHOLE};
use crate::task::{Found, Task};
use glassbox_kernel::Halt;

/// The steps of the first round, which is all that most goals need. Each round is a quarter longer.
pub const FIRST_ROUND: i64 = 8000;
const LONGEST_ROUND: i64 = 1 << 21;

/// A strategy that takes part in a search.
struct Player {
    strategy: Box<dyn Strategy>,
    /// What it has saved, or owes.
    fuel: i64,
}

pub struct Search {
    pub task: Task,
    /// In the order of their turns.
    players: Vec<Player>,
    /// The steps of the next round.
    round: i64,
}

impl Search {
    /// A search with no strategy yet. The first to be added must be simulation.
    pub fn new(task: Task) -> Search {
        Search {
            task,
            players: Vec::new(),
            round: FIRST_ROUND,
        }
    }

    /// Adds a strategy, which does nothing until its shares have paid off `debt`.
    pub fn add(&mut self, strategy: impl Strategy + 'static, debt: i64) {
        self.players.push(Player {
            strategy: Box::new(strategy),
            fuel: -debt,
        });
    }

    /// Gives the strategy that was added last the turn after simulation's.
    pub fn promote_last(&mut self) {
        self.players[1..].rotate_right(1);
    }

    /// Plays whole rounds until `fuel` is spent.
    pub fn advance(&mut self, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            if let Some(found) = self.play_round(context, fuel)? {
                return Ok(Some(found));
            }
            context.budget.check()?;
            self.round = LONGEST_ROUND.min(self.round + self.round / 4);
        }
        Ok(None)
    }

    /// Gives each strategy its share. One that runs out of room is dropped, and the rest go on.
    fn play_round(&mut self, context: Context, fuel: &mut i64) -> Progress {
        let mut index = 0;
        while let Some(player) = self.players.get_mut(index) {
            player.fuel += self.round / WHOLE * player.strategy.share();
            let before = player.fuel;
            let mut progress = Ok(None);
            if before > 0 {
                progress = player
                    .strategy
                    .advance(&self.task, context, &mut player.fuel);
            }
            *fuel -= before - player.fuel;
            // Simulation never ends, and is no reason to go on.
            let has_others = self.players.len() > 2;
            match progress {
                Ok(None) => index += 1,
                Err(Error::Halted(Halt::Size | Halt::Memory | Halt::Depth)) if has_others => {
                    self.players.remove(index);
                }
                ended => return ended,
            }
        }
        Ok(None)
    }

    /// Whether a strategy expects to end soon.
    pub fn is_hopeful(&self) -> bool {
        self.players.iter().any(|it| it.strategy.share() >= HOPEFUL)
    }

    /// Plays until the task is settled, or the budget is spent.
    pub fn finish(&mut self, context: Context) -> Result<Found, Error> {
        loop {
            if let Some(found) = self.advance(context, &mut 1)? {
                return Ok(found);
            }
        }
    }
}
