//! Draws which theorem rests on which, as SVG. Each has a row of its own and the arrows run in the margin, so that no
//! arrow crosses a name however many there are.

use super::markup::anchor;
use crate::dossier::{Dossier, Entry};
use crate::words::name_line;
use glassbox_kernel::Map;
use glassbox_symbolic::abbreviated;
use maud::{Markup, html};

const ROW: usize = 34;
const BOX_HEIGHT: usize = 26;
/// Of the monospaced font that page.css sets, rounded up.
const CHARACTER_WIDTH: usize = 8;
const STATUS_WIDTH: usize = 110;
const LONGEST_NAME: usize = 60;
/// The theorems that neither rest on another nor support one are drawn only if there are no more than this.
const MOST_ALONE: usize = 12;
/// A taller drawing can be neither followed nor printed.
const MOST_JOINED: usize = 28;

/// The positions of the entries, in groups that no arrow joins. In a group, each entry is above those that it rests on.
fn groups(dossier: &Dossier) -> Vec<Vec<usize>> {
    let mut neighbours = vec![Vec::new(); dossier.entries.len()];
    for (at, entry) in dossier.entries.iter().enumerate() {
        for &lemma in &entry.rests_on {
            neighbours[at].push(lemma);
            neighbours[lemma].push(at);
        }
    }
    let mut groups = Vec::new();
    let mut is_placed = vec![false; neighbours.len()];
    for first in 0..neighbours.len() {
        let mut group = Vec::new();
        let mut pending = vec![first];
        while let Some(at) = pending.pop() {
            if !is_placed[at] {
                is_placed[at] = true;
                group.push(at);
                pending.extend(&neighbours[at]);
            }
        }
        group.sort_by(|a, b| b.cmp(a));
        if !group.is_empty() {
            groups.push(group);
        }
    }
    groups
}

fn label(entry: &Entry) -> String {
    abbreviated(&name_line(&entry.name), LONGEST_NAME)
}

/// How far an arrow between the rows with these tops swings into the margin.
fn bulge(from: usize, to: usize) -> usize {
    24 + 4 * (to - from).isqrt().min(16)
}

fn arrow(left: usize, from: usize, to: usize) -> Markup {
    let far = left - bulge(from, to);
    let start = from + BOX_HEIGHT * 3 / 4;
    let end = to + BOX_HEIGHT / 3;
    let near = left - 7;
    html! {
        path.arrow d=(format!("M{left} {start}C{far} {start} {far} {end} {near} {end}")) {}
        path.tip d=(format!("M{left} {end}l-8 -4v8z")) {}
    }
}

fn labelled_box(entry: &Entry, left: usize, top: usize, width: usize) -> Markup {
    let baseline = top + BOX_HEIGHT * 2 / 3;
    html! {
        a href={ "#" (anchor(entry.address)) } class=(entry.status()) {
            rect x=(left) y=(top) width=(width) height=(BOX_HEIGHT) rx="4" {}
            text x=(left + 10) y=(baseline) { (label(entry)) }
            text.status x=(left + width - 10) y=(baseline) { (entry.status()) }
        }
        "\n"
    }
}

/// One drawing, of entries that no arrow leaves.
fn figure(dossier: &Dossier, group: &[usize], box_width: usize) -> Markup {
    let tops: Map<usize, usize> = (0..)
        .zip(group)
        .map(|(row, &at)| (at, 2 + row * ROW))
        .collect();
    let mut arrows = Vec::new();
    for at in group {
        let lemmas = dossier.entries[*at].rests_on.iter();
        arrows.extend(lemmas.map(|lemma| (tops[at], tops[lemma])));
    }
    // The same for each figure, so that the boxes line up.
    let left = bulge(0, usize::MAX);
    let width = left + box_width + 2;
    let height = group.len() * ROW;
    html! {
        svg role="img" aria-label="Which theorem rests on which" width=(width) height=(height)
            viewBox=(format!("0 0 {width} {height}")) {
            @for (from, to) in arrows { (arrow(left, from, to)) }
            @for at in group { (labelled_box(&dossier.entries[*at], left, tops[at], box_width)) }
        }
        "\n"
    }
}

pub fn drawing(dossier: &Dossier) -> Markup {
    let (joined, alone): (Vec<_>, Vec<_>) =
        groups(dossier).into_iter().partition(|it| it.len() > 1);
    let alone = alone.concat();
    let longest = dossier
        .entries
        .iter()
        .map(|it| label(it).chars().count())
        .max();
    let box_width = longest.unwrap_or(0) * CHARACTER_WIDTH + STATUS_WIDTH + 20;
    html! {
        @for group in &joined {
            @if group.len() <= MOST_JOINED {
                (figure(dossier, group, box_width))
            } @else {
                details {
                    summary { "A group of " (group.len()) " theorems. Each one's card below names its lemmas." }
                    (figure(dossier, group, box_width))
                }
            }
        }
        @match alone.len() {
            _ if dossier.entries.is_empty() => p { "No theorem has a certificate." },
            0 => {},
            1..=MOST_ALONE => (figure(dossier, &alone, box_width)),
            count => p { (count) " theorems rest on no other, and support none." },
        }
    }
}
