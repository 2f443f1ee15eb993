//! What a report says of a wiring that was found, and not given.

use dotglass_capture::{Certainty, Role, Wiring};
use dotglass_diagnosis::{Finding, Report, Rule, Severity};
use dotglass_render::Origin;

/// Fills in what `origin` says of the wiring.
pub fn describe(origin: &mut Origin, wiring: &Wiring) {
    origin.wiring = wiring.options();
    for (role, name) in wiring.pins().iter() {
        match role {
            Role::Line(line) => origin.channels.push((line, name.into())),
            Role::Data => origin.channels.extend(
                wiring
                    .lines()
                    .into_iter()
                    .filter(|line| dotglass_emulator::Line::DATA.contains(line))
                    .map(|line| (line, name.into())),
            ),
            _ => {}
        }
    }
}

/// Says what is in doubt, and keeps a guess from being held against the firmware.
pub fn qualify(report: &mut Report, wiring: &Wiring) {
    if wiring.has_unused_e2() {
        report.add(Finding::new(
            Rule::SecondEnable,
            "a second E is busy, and its strobes were left out",
            "if the glass is 40x4, pass --size 40x4",
        ));
    }
    match wiring.certainty() {
        Certainty::Unsure => {
            let before = report.findings.len();
            let stands = |finding: &Finding| {
                let own =
                    matches!(finding.rule, Rule::NotShown | Rule::FirmwareCrashed | Rule::I2cNoAck);
                own || finding.first_at.is_none() || finding.severity() == Severity::Note
            };
            report.findings.retain(stands);
            report.margin = None;
            let detail = match before - report.findings.len() {
                0 => "Another wiring explains the traffic nearly as well.".to_owned(),
                count => format!(
                    "Another wiring explains the traffic nearly as well, so {count} finding(s) that rest on this one are withheld."
                ),
            };
            report.add(
                Finding::new(
                    Rule::WiringUnsure,
                    "the wiring is only a guess",
                    format!("confirm or correct it: {}", wiring.options()),
                )
                .because(detail),
            );
        }
        Certainty::AgainstNames => {
            let help = "if the names are those of the display's own pins, its wires are crossed; pass them with --pins to see the result";
            let finding = Finding::new(
                Rule::NamesMislead,
                "the channels' names do not fit the traffic",
                help,
            );
            report.add(finding.because(
                "The wiring above, which was found from the traffic, explains it far better.",
            ));
        }
        _ => {}
    }
}
