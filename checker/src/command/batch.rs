//! Checks some certificates, prints what is found of each, and gives the exit status.

use super::finding::Verdict;
use super::junit::{self, Junit};
use super::options::Options;
use super::output::say;
use super::select;
use super::supervisor::{Loss, Supervisor};

/// The status is 0 only if every certificate passes.
pub fn run(options: &Options) -> Result<u8, String> {
    if let Some(path) = &options.junit {
        junit::clear(path)?;
    }
    let addresses = select::addresses(options)?;
    let mut supervisor = match Supervisor::start(options) {
        Ok(supervisor) => supervisor,
        // The worker has said what is wrong.
        Err(Loss::Failed) => return Ok(2),
        Err(loss) => return Err(loss.to_string()),
    };

    let mut verdicts = Vec::new();
    let mut junit = Junit::default();
    for address in addresses {
        let finding = supervisor.check(address);
        let passes = finding.verdict.passes(options);
        verdicts.push(finding.verdict);
        junit.add(address, &finding, passes);
        if passes && options.quiet {
            continue;
        }
        if options.json {
            say(&finding.json(address))?;
        } else {
            say(&finding.text(address))?;
        }
    }

    if let Some(path) = &options.junit {
        junit.write(path)?;
    }
    if options.all && !options.json && !options.quiet {
        say(&summary(&verdicts))?;
    }
    let all_pass = verdicts.iter().all(|verdict| verdict.passes(options));
    Ok(if all_pass { 0 } else { 1 })
}

/// Such as `in all 3: 2 proved, 1 refused`.
fn summary(verdicts: &[Verdict]) -> String {
    let mut counts = Vec::new();
    for verdict in Verdict::ALL {
        let count = verdicts.iter().filter(|&&it| it == verdict).count();
        if count > 0 {
            counts.push(format!("{count} {}", verdict.word()));
        }
    }
    format!("in all {}: {}", verdicts.len(), counts.join(", "))
}
