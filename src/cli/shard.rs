//! Deals theorems out among the tasks of a farm. The deal depends only on the books, the flags and the file of timings,
//! and never on the store or the clock, so each task computes the same one, whenever it starts.

use super::output::complain;
use glassbox_kernel::Map;
use glassbox_prover::Error;
use glassbox_signoff::json::TimedLine;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shard {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index + 1, self.count)
    }
}

/// Gives the value of an environment variable, if it is a number.
type Environment<'a> = &'a dyn Fn(&str) -> Option<usize>;

impl Shard {
    /// `K/N`, or `auto`.
    pub fn parse(text: &str) -> Result<Shard, String> {
        if text == "auto" {
            return Shard::of_job(&|name| std::env::var(name).ok()?.trim().parse().ok());
        }
        let numbers = text.split_once('/').map(|(k, n)| (k.parse(), n.parse()));
        match numbers {
            Some((Ok(k), Ok(count))) if (1..=count).contains(&k) => Ok(Shard {
                index: k - 1,
                count,
            }),
            _ => Err("expected K/N, with K from 1 to N, or auto".into()),
        }
    }

    fn of_job(number: Environment) -> Result<Shard, String> {
        let required = |name: &str| number(name).ok_or(format!("{name} is not set to a number"));
        if let Some(task) = number("SLURM_ARRAY_TASK_ID") {
            let first = required("SLURM_ARRAY_TASK_MIN")?;
            let last = required("SLURM_ARRAY_TASK_MAX")?;
            let step = number("SLURM_ARRAY_TASK_STEP").unwrap_or(1);
            let shard = Shard::in_range(task, first, last, step)?;
            if number("SLURM_ARRAY_TASK_COUNT").is_some_and(|count| count != shard.count) {
                return Err(format!(
                    "the job array has gaps between {first} and {last}, so some theorems would go to no task; \
                     give it a range, or give each task its --shard K/N"
                ));
            }
            Ok(shard)
        } else if let Some(task) = number("LSB_JOBINDEX").filter(|&task| task > 0) {
            // LSF does not say where an array starts.
            let step = number("LSB_JOBINDEX_STEP").unwrap_or(1).max(1);
            let first = (task - 1) % step + 1;
            Shard::in_range(task, first, required("LSB_JOBINDEX_END")?, step)
        } else if let Some(task) = number("SGE_TASK_ID") {
            let step = number("SGE_TASK_STEPSIZE").unwrap_or(1);
            let first = required("SGE_TASK_FIRST")?;
            Shard::in_range(task, first, required("SGE_TASK_LAST")?, step)
        } else {
            Err(
                "this is no task of a job array: none of SLURM_ARRAY_TASK_ID, LSB_JOBINDEX and \
                 SGE_TASK_ID gives its number"
                    .into(),
            )
        }
    }

    fn in_range(task: usize, first: usize, last: usize, step: usize) -> Result<Shard, String> {
        if step == 0 || !(first..=last).contains(&task) || !(task - first).is_multiple_of(step) {
            return Err(format!(
                "the task {task} is not one of {first} to {last} in steps of {step}"
            ));
        }
        Ok(Shard {
            index: (task - first) / step,
            count: ((last - first) / step).saturating_add(1),
        })
    }
}

/// How long each theorem took in earlier runs, in microseconds. Of several times, the longest counts, since a cached
/// theorem says little of its proof.
#[derive(Default)]
pub(super) struct Timings {
    by_file_and_name: Map<(String, String), u64>,
    by_name: Map<String, u64>,
}

/// PowerShell redirects output as UTF-16.
fn text_of(bytes: &[u8]) -> String {
    let wide = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = rest.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => wide(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => wide(rest, u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into(),
    }
}

impl Timings {
    /// A line that is no row, such as the last of a task that was killed, costs only a warning.
    pub fn read(path: &Path) -> Result<Timings, Error> {
        let shown = path.display();
        let bytes = std::fs::read(path)
            .map_err(|error| Error::new(format_args!("cannot read {shown}: {error}")))?;
        let text = text_of(&bytes).replace("\r\n", "\n");
        let mut timings = Timings::default();
        let mut first_fault = None;
        for (number, line) in (1..).zip(text.split(['\n', '\r'])) {
            let line = line.trim_start_matches('\u{feff}').trim();
            match serde_json::from_str(line) {
                Ok(row) => timings.add(row),
                Err(_) if line.is_empty() || first_fault.is_some() => {}
                Err(_) => {
                    first_fault = Some(format!("{shown}:{number}: this is no line of --json"))
                }
            }
        }
        match first_fault {
            Some(fault) if timings.by_name.is_empty() => return Err(Error::new(fault)),
            Some(fault) => complain(&format!("warning: {fault}; such lines are passed over")),
            None => {}
        }
        Ok(timings)
    }

    fn add(&mut self, row: TimedLine) {
        let micros = (row.seconds * 1e6) as u64;
        if let Some(file) = row.file {
            let longest = self
                .by_file_and_name
                .entry((file, row.name.clone()))
                .or_default();
            *longest = micros.max(*longest);
        }
        let longest = self.by_name.entry(row.name).or_default();
        *longest = micros.max(*longest);
    }

    fn of(&self, &(file, name): &(&str, &str)) -> Option<u64> {
        let key = (file.to_owned(), name.to_owned());
        let exact = self.by_file_and_name.get(&key);
        exact.or(self.by_name.get(name)).copied()
    }

    /// The shard of each theorem, given its file and its name. A theorem with no time counts as one of median time.
    pub fn deal(&self, theorems: &[(&str, &str)], shards: usize) -> Vec<usize> {
        let mut known: Vec<u64> = theorems.iter().filter_map(|it| self.of(it)).collect();
        known.sort_unstable();
        let median = known.get(known.len() / 2).copied().unwrap_or(1);
        let times: Vec<u64> = theorems
            .iter()
            .map(|it| self.of(it).unwrap_or(median))
            .collect();
        balance(&times, shards)
    }
}

/// The longest first, each to the shard that has least so far. No shard then has over 4/3 of what the best deal gives.
fn balance(times: &[u64], shards: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..times.len()).collect();
    order.sort_by_key(|&theorem| Reverse(times[theorem]));
    let used = 0..shards.min(times.len());
    let mut loads: BinaryHeap<_> = used.map(|shard| Reverse((0u64, shard))).collect();
    let mut owners = vec![0; times.len()];
    for theorem in order {
        if let Some(Reverse((load, shard))) = loads.pop() {
            owners[theorem] = shard;
            loads.push(Reverse((load.saturating_add(times[theorem].max(1)), shard)));
        }
    }
    owners
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_job(prefix: &str, variables: &[(&str, usize)]) -> Result<String, String> {
        let number = |name: &str| {
            let name = name.strip_prefix(prefix)?;
            Some(variables.iter().find(|it| it.0 == name)?.1)
        };
        Shard::of_job(&number).map(|shard| shard.to_string())
    }

    #[test]
    fn shards_count_from_one() {
        assert_eq!(Shard::parse("1/3"), Ok(Shard { index: 0, count: 3 }));
        assert_eq!(Shard::parse("3/3"), Ok(Shard { index: 2, count: 3 }));
        for text in ["0/3", "4/3", "1/0", "2", "a/b"] {
            assert!(Shard::parse(text).is_err(), "{text}");
        }
    }

    #[test]
    fn each_scheduler_gives_its_task() {
        let slurm = [
            ("ID", 10),
            ("MIN", 0),
            ("MAX", 15),
            ("STEP", 5),
            ("COUNT", 4),
        ];
        assert_eq!(of_job("SLURM_ARRAY_TASK_", &slurm).unwrap(), "3/4");
        let lsf = [("", 3), ("_END", 8), ("_STEP", 2)];
        assert_eq!(of_job("LSB_JOBINDEX", &lsf).unwrap(), "2/4");
        let grid = [("ID", 7), ("FIRST", 5), ("LAST", 9), ("STEPSIZE", 1)];
        assert_eq!(of_job("SGE_TASK_", &grid).unwrap(), "3/5");
    }

    #[test]
    fn an_array_that_would_lose_theorems_is_refused() {
        let gaps = [("ID", 3), ("MIN", 1), ("MAX", 7), ("STEP", 1), ("COUNT", 3)];
        assert!(
            of_job("SLURM_ARRAY_TASK_", &gaps)
                .unwrap_err()
                .contains("gaps")
        );
        assert!(
            of_job("SLURM_ARRAY_TASK_", &gaps[..2])
                .unwrap_err()
                .contains("_MAX")
        );
        assert!(of_job("SGE_TASK_", &[("ID", 9), ("FIRST", 1), ("LAST", 4)]).is_err());
        assert!(of_job("LSB_JOBINDEX", &[("", 0), ("_END", 0)]).is_err());
    }

    #[test]
    fn a_slow_theorem_gets_a_shard_to_itself() {
        assert_eq!(balance(&[1, 9, 2, 3, 2], 2), [1, 0, 1, 1, 1]);
        assert_eq!(balance(&[0, 0, 0, 0], 2), [0, 1, 0, 1]);
        assert_eq!(balance(&[5], usize::MAX), [0]);
    }
}
