//! Pieces of the page. `maud` escapes all text; these also see to it that no character hides or reorders others.

use crate::layout::shown;
use crate::words::with_codes;
use glassbox_certs::Address;
use glassbox_kernel::Value;
use maud::{Markup, html};

/// A circuit's definition can run to megabytes.
const LONGEST_FORM: usize = 40_000;

/// Text from a book or a command line.
pub fn visible(text: &str) -> String {
    with_codes(text, |it| {
        matches!(it, '\n' | '\t' | ' '..='~' | '\u{a1}'..='\u{ac}' | '\u{ae}'..='\u{ff}')
            || it.is_alphanumeric()
    })
}

pub fn anchor(address: Address) -> String {
    format!("at-{address}")
}

pub fn row_anchor(number: usize) -> String {
    format!("theorem-{number}")
}

pub fn badge(status: &str) -> Markup {
    html! { span class={ "badge " (status) } { (status) } }
}

pub fn preformatted(text: &str) -> Markup {
    html! { pre { (visible(text)) } "\n" }
}

pub fn form_text(form: &Value) -> String {
    visible(&shown(form, LONGEST_FORM))
}

pub fn lisp(form: &Value) -> Markup {
    html! { pre { (form_text(form)) } "\n" }
}

pub fn joined(items: impl IntoIterator<Item = Markup>, separator: Markup) -> Markup {
    html! {
        @for (position, item) in items.into_iter().enumerate() {
            @if position > 0 { (separator) }
            (item)
        }
    }
}

pub fn listed(items: impl IntoIterator<Item = Markup>) -> Markup {
    joined(items, html! { ", " })
}

pub fn lines(lines: &[String]) -> Markup {
    joined(
        lines.iter().map(|line| html! { (visible(line)) }),
        html! { br; },
    )
}

/// A list of terms and their descriptions. Empty ones are left out.
pub fn facts(facts: &[(&str, Markup)]) -> Markup {
    html! {
        dl {
            @for (term, description) in facts {
                @if !description.0.is_empty() { dt { (term) } dd { (description) } "\n" }
            }
        }
    }
}
