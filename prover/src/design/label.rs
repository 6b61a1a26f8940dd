//! What a report says of the property that it is about.

use crate::{Report, Verdict};
use glassbox_circuits::model::Property;
use glassbox_frontend::Position;

pub fn position(property: &Property) -> Position {
    Position {
        file: property.file.as_str().into(),
        line: property.line,
        column: 1,
    }
}

/// Makes the report on a property's statement its own. To prove the statement of a cover is to show it unreachable.
pub fn label(property: &Property, mut report: Report) -> Report {
    report.name = property.name.clone();
    let is_cover = property.goal.as_ref().is_ok_and(|goal| goal.is_cover);
    if is_cover && report.verdict == Verdict::Proved {
        report.verdict = Verdict::Unreachable;
        report.message = "no run reaches it".into();
    }
    if let Some(remark) = &property.remark {
        report.message = format!("{remark}\n{}", report.message).trim_end().into();
        for counterexample in &mut report.counterexamples {
            counterexample.explanation = report.message.clone();
        }
    }
    report
}
