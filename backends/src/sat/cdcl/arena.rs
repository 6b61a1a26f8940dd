//! Where the solver's clauses lie. Those of cells stay put, and the others are packed from time to time.

use crate::sat::log::Id;
use glassbox_kernel::Lit;

/// Where a clause starts: its length, its id, its glue, then its literals.
pub type Place = u32;
const HEADER: usize = 3;
/// Set in the place of a cell's clause.
const OF_CELL: Place = 1 << 30;
/// The room that each clause of a cell takes.
pub const CELL_CLAUSE: u32 = HEADER as u32 + 4;

/// The numbers of a header are kept as literals too, so that a clause is a slice.
#[derive(Default)]
pub struct Arena {
    /// The watched clauses, and those of cells.
    parts: [Vec<Lit>; 2],
}

impl Arena {
    #[inline(always)]
    fn words(&self, place: Place) -> &[Lit] {
        &self.parts[(place / OF_CELL % 2) as usize][(place % OF_CELL) as usize..]
    }

    #[inline(always)]
    fn words_mut(&mut self, place: Place) -> &mut [Lit] {
        &mut self.parts[(place / OF_CELL % 2) as usize][(place % OF_CELL) as usize..]
    }

    #[inline(always)]
    pub fn literals(&self, place: Place) -> &[Lit] {
        let words = self.words(place);
        &words[HEADER..HEADER + words[0].0 as usize]
    }

    /// The literals of a watched clause, of which the first two are watched.
    #[inline(always)]
    pub fn watched(&mut self, place: Place) -> &mut [Lit] {
        let start = place as usize + HEADER;
        let length = self.parts[0][place as usize].0 as usize;
        &mut self.parts[0][start..start + length]
    }

    #[inline(always)]
    pub fn id(&self, place: Place) -> Id {
        self.words(place)[1].0
    }

    pub fn set_id(&mut self, place: Place, id: Id) {
        self.words_mut(place)[1] = Lit(id);
    }

    #[inline(always)]
    pub fn glue(&mut self, place: Place) -> &mut u32 {
        &mut self.words_mut(place)[2].0
    }

    /// Adds a clause that is to be watched.
    pub fn push(&mut self, clause: &[Lit], id: Id, glue: u32) -> Place {
        let place = self.parts[0].len() as Place;
        self.parts[0].extend([clause.len() as u32, id, glue].map(Lit));
        self.parts[0].extend_from_slice(clause);
        place
    }

    pub fn next_of_cell(&self) -> Place {
        OF_CELL + self.parts[1].len() as Place
    }

    pub fn push_of_cell(&mut self, clause: impl Iterator<Item = Lit>, id: Id) {
        let mut words = [Lit::FALSE; CELL_CLAUSE as usize];
        let mut length = 0;
        for literal in clause {
            words[HEADER + length] = literal;
            length += 1;
        }
        words[0] = Lit(length as u32);
        words[1] = Lit(id);
        self.parts[1].extend(words);
    }

    /// Gives all the watched clauses, and keeps those of cells.
    pub fn take_watched(&mut self) -> Arena {
        let room = Vec::with_capacity(self.parts[0].len());
        let watched = std::mem::replace(&mut self.parts[0], room);
        Arena {
            parts: [watched, Vec::new()],
        }
    }

    /// The place of each watched clause.
    pub fn places(&self) -> Vec<Place> {
        let mut places = Vec::new();
        let mut at = 0;
        while let Some(length) = self.parts[0].get(at) {
            places.push(at as Place);
            at += HEADER + length.0 as usize;
        }
        places
    }
}
