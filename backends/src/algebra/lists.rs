//! Many short lists in one allocation.

const END: u32 = u32::MAX;

/// A list for each small number.
pub struct Lists<T> {
    /// Where the latest item of each list is.
    heads: Vec<u32>,
    /// Each item, and where the one before it is.
    items: Vec<(T, u32)>,
}

impl<T: Copy> Lists<T> {
    pub fn new(count: usize) -> Lists<T> {
        Lists {
            heads: vec![END; count],
            items: Vec::new(),
        }
    }

    pub fn push(&mut self, list: usize, item: T) {
        if list >= self.heads.len() {
            self.heads.resize(list + 1, END);
        }
        self.items.push((item, self.heads[list]));
        self.heads[list] = self.items.len() as u32 - 1;
    }

    /// The items of a list, the latest first.
    pub fn of(&self, list: usize) -> impl Iterator<Item = T> {
        let mut next = self.heads.get(list).copied().unwrap_or(END);
        std::iter::from_fn(move || {
            let &(item, before) = self.items.get(next as usize)?;
            next = before;
            Some(item)
        })
    }

    /// Unlinks the items of a list that are not wanted.
    pub fn retain(&mut self, list: usize, is_wanted: impl Fn(T) -> bool) {
        let mut last_kept: Option<u32> = None;
        let mut next = self.heads.get(list).copied().unwrap_or(END);
        while let Some(&(item, before)) = self.items.get(next as usize) {
            match last_kept {
                _ if is_wanted(item) => last_kept = Some(next),
                Some(kept) => self.items[kept as usize].1 = before,
                None => self.heads[list] = before,
            }
            next = before;
        }
    }
}
