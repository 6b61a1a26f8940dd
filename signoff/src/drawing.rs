//! Draws which theorem rests on which, as SVG. Each has a row of its own and the arrows run in the margin, so that no
//! arrow crosses a name however many there are.

use crate::dossier::Dossier;
use crate::markup::{anchor, escaped};
use crate::words::name_line;
use glassbox_symbolic::abbreviated;

const ROW: usize = 34;
const BOX_HEIGHT: usize = 26;
/// Of the monospaced font that page.css sets, rounded up.
const CHARACTER_WIDTH: usize = 8;
const STATUS_WIDTH: usize = 110;
const LONGEST_NAME: usize = 60;
/// The theorems that neither rest on another nor support one are drawn only if there are no more than this.
const MOST_ALONE: usize = 12;

/// The positions of the entries, in groups that no arrow joins. In a group, each entry is above those that it rests on.
fn groups(dossier: &Dossier) -> Vec<Vec<usize>> {
    let mut neighbours: Vec<Vec<usize>> = dossier
        .entries
        .iter()
        .map(|entry| entry.rests_on.clone())
        .collect();
    for (at, entry) in dossier.entries.iter().enumerate() {
        entry
            .rests_on
            .iter()
            .for_each(|&lemma| neighbours[lemma].push(at));
    }
    let (mut groups, mut placed) = (Vec::new(), vec![false; neighbours.len()]);
    for first in 0..neighbours.len() {
        let (mut group, mut pending) = (Vec::new(), vec![first]);
        while let Some(at) = pending.pop() {
            if !std::mem::replace(&mut placed[at], true) {
                group.push(at);
                pending.extend(&neighbours[at]);
            }
        }
        group.sort_by(|a, b| b.cmp(a));
        groups.extend((!group.is_empty()).then_some(group));
    }
    groups
}

pub fn drawing(dossier: &Dossier) -> String {
    let (joined, alone): (Vec<_>, Vec<_>) = groups(dossier)
        .into_iter()
        .partition(|group| group.len() > 1);
    let (mut rows, mut height) = (Vec::new(), 4);
    for group in joined.into_iter().chain(
        [alone.concat()]
            .into_iter()
            .filter(|all| all.len() <= MOST_ALONE),
    ) {
        rows.extend(
            group
                .iter()
                .enumerate()
                .map(|(row, &at)| (at, height + row * ROW)),
        );
        height += group.len() * ROW + ROW / 3;
    }
    let tops: glassbox_kernel::Map<usize, usize> = rows.iter().copied().collect();
    let lemmas = |&(at, top): &(usize, usize)| {
        dossier.entries[at]
            .rests_on
            .iter()
            .map(move |&lemma| (top, lemma))
    };
    let arrows: Vec<(usize, usize)> = rows
        .iter()
        .flat_map(lemmas)
        .map(|(top, lemma)| (top, tops[&lemma]))
        .collect();
    let bulge = |(from, to): (usize, usize)| 24 + 4 * (to - from).isqrt().min(60);
    let left = arrows.iter().copied().map(bulge).max().unwrap_or(2);
    let name = |at: usize| abbreviated(&name_line(&dossier.entries[at].name), LONGEST_NAME);
    let longest = rows
        .iter()
        .map(|&(at, _)| name(at).chars().count())
        .max()
        .unwrap_or(0);
    let box_width = longest * CHARACTER_WIDTH + STATUS_WIDTH + 20;

    let mut shapes = String::new();
    for &(from, to) in &arrows {
        let (far, start, end) = (
            left - bulge((from, to)),
            from + BOX_HEIGHT * 3 / 4,
            to + BOX_HEIGHT / 3,
        );
        shapes += &format!(
            "<path class=\"arrow\" d=\"M{left} {start}C{far} {start} {far} {end} {} {end}\"/>\n",
            left - 7
        );
        shapes += &format!("<path class=\"tip\" d=\"M{left} {end}l-8 -4v8z\"/>\n");
    }
    for &(at, top) in &rows {
        let (entry, baseline) = (&dossier.entries[at], top + BOX_HEIGHT * 2 / 3);
        let (link, status, name) = (anchor(entry.address), entry.status(), escaped(&name(at)));
        shapes += &format!(
            "<a href=\"#{link}\" class=\"{status}\"><rect x=\"{left}\" y=\"{top}\" width=\"{box_width}\" \
             height=\"{BOX_HEIGHT}\" rx=\"4\"/><text x=\"{}\" y=\"{baseline}\">{name}</text><text class=\"status\" \
             x=\"{}\" y=\"{baseline}\">{status}</text></a>\n",
            left + 10,
            left + box_width - 10,
        );
    }
    let note = match alone.len() {
        _ if dossier.entries.is_empty() => Some("No theorem has a certificate.".into()),
        0..=MOST_ALONE => None,
        count => Some(format!(
            "{count} theorems rest on no other, and support none."
        )),
    };
    if let Some(note) = &note {
        shapes += &format!(
            "<text x=\"{left}\" y=\"{}\">{note}</text>\n",
            height + BOX_HEIGHT / 2
        );
        height += ROW;
    }
    let width = left + box_width.max(note.map_or(0, |note| note.len() * CHARACTER_WIDTH)) + 2;
    format!(
        "<svg role=\"img\" aria-label=\"Which theorem rests on which\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\">\n{shapes}</svg>\n"
    )
}
