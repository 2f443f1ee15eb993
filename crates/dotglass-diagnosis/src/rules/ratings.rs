//! Conditions outside the module's ratings.

use crate::words::figure;
use crate::{Finding, Rule, Setup};
use dotglass_spec::module::Glass;

/// Where a datasheet gives no maximum for the backlight, we allow this much of its typical current.
const BACKLIGHT_HEADROOM: f32 = 1.25;

pub(crate) fn check(setup: &Setup) -> Vec<Finding> {
    // One finding serves for both, and what may destroy the module comes first.
    let supply = match (supply(setup), drive(setup)) {
        (Some(supply), Some(drive)) if supply.detail.is_empty() => {
            Some(Finding { detail: format!("{} Also, {}.", drive.detail, supply.message), ..drive })
        }
        (supply, drive) => supply.or(drive),
    };
    [supply, logic_level(setup), temperature(setup), contrast(setup), backlight(setup)]
        .into_iter()
        .flatten()
        .collect()
}

fn past_maximum(limit: impl std::fmt::Display) -> String {
    format!("That is past the absolute maximum of {limit}, and may destroy the module.")
}

fn supply(setup: &Setup) -> Option<Finding> {
    let (name, vdd, rated, absolute) = (
        setup.module.name,
        setup.vdd,
        setup.module.ratings.supply,
        setup.module.ratings.supply_absolute,
    );
    let message =
        format!("VDD is {vdd} V, and {name} is rated for {} to {} V", rated.min, rated.max);
    let help = if vdd < rated.min {
        "supply it with 5 V; a 3.3 V host can still drive its inputs if it never reads"
    } else {
        "supply it with 5 V"
    };
    let detail = if absolute.contains(vdd) {
        String::new()
    } else {
        past_maximum(format_args!("{} V", absolute.max))
    };
    (!rated.contains(vdd)).then(|| Finding::new(Rule::Supply, message, help).because(detail))
}

fn best_vo(setup: &Setup) -> String {
    let vo = figure(setup.vdd - setup.module.glass.drive);
    format!(
        "set VO (pin 3) to about {vo} V{}",
        if vo < 0.0 { ", which takes a negative supply" } else { "" }
    )
}

fn drive(setup: &Setup) -> Option<Finding> {
    let (drive, absolute) = (setup.drive_voltage(), setup.module.ratings.drive_absolute);
    let limit = if drive > absolute.max { absolute.max } else { absolute.min };
    let finding =
        Finding::new(Rule::Supply, format!("VDD-VO is {} V", figure(drive)), best_vo(setup));
    (!absolute.contains(drive)).then(|| finding.because(past_maximum(format_args!("{limit} V"))))
}

fn logic_level(setup: &Setup) -> Option<Finding> {
    let (high, vdd, least) = (setup.logic?, setup.vdd, setup.module.input_high(setup.vdd));
    let absolute = vdd + setup.module.ratings.input_above_supply;
    let (message, detail, help) = if high < least - 1e-4 {
        let message = format!(
            "a high of {high} V is under the {} V that {} needs",
            figure(least),
            setup.module.name
        );
        (message, String::new(), "put a level shifter between host and display")
    } else if high > vdd + 1e-4 {
        let detail = if high > absolute + 1e-4 {
            past_maximum(format_args!("{} V", figure(absolute)))
        } else {
            String::new()
        };
        (
            format!("a high of {high} V is above the supply of {vdd} V"),
            detail,
            "supply the display from the host's voltage, or shift the levels",
        )
    } else {
        return None;
    };
    Some(Finding::new(Rule::LogicLevel, message, help).because(detail))
}

fn temperature(setup: &Setup) -> Option<Finding> {
    let (celsius, rated, storage) =
        (setup.temperature, setup.module.ratings.operating, setup.module.ratings.storage);
    let message = format!(
        "{celsius} °C is outside the {} to {} °C that {} works in",
        rated.min, rated.max, setup.module.name
    );
    let mut detail = if setup.module.chosen.contains(&"ratings") {
        "That range is our choice for it."
    } else {
        "The datasheet lists that range among the absolute maxima."
    }
    .to_owned();
    if !storage.contains(celsius) {
        detail += &format!(
            " It is outside even the storage range of {} to {} °C.",
            storage.min, storage.max
        );
    }
    let help = if celsius < rated.min {
        "heat the display, or choose one for a wider range"
    } else {
        "cool the display, or choose one for a wider range"
    };
    (!rated.contains(celsius))
        .then(|| Finding::new(Rule::Temperature, message, help).because(detail))
}

fn contrast(setup: &Setup) -> Option<Finding> {
    let (drive, best) = (setup.drive_voltage(), setup.module.glass.drive);
    let look = if drive < best { "the text faint or invisible" } else { "the unlit dots dark" };
    let finding = Finding::new(
        Rule::Contrast,
        format!("VDD-VO is {} V, which leaves {look}", figure(drive)),
        best_vo(setup),
    );
    let detail = format!(
        "The {} module is {} best at {best} V. Allowing {} V either way is our choice.",
        setup.module.name,
        if setup.module.chosen.contains(&"drive") { "taken to be" } else { "rated" },
        Glass::DRIVE_TOLERANCE
    );
    ((drive - best).abs() > Glass::DRIVE_TOLERANCE + 1e-4).then(|| finding.because(detail))
}

fn backlight(setup: &Setup) -> Option<Finding> {
    let (led, name) = (&setup.module.backlight, setup.module.name);
    let (supply, current) =
        (setup.backlight.supply.unwrap_or(setup.vdd), setup.backlight_current());
    let finding = |message: String, help: String| Finding::new(Rule::Backlight, message, help);
    if setup.backlight.positive_pin.is_some_and(|pin| pin != led.anode_pin) {
        let help = format!(
            "exchange the wires to pins 15 and 16{}",
            led.polarity_jumpers.map_or(String::new(), |how| format!("; or {how}"))
        );
        let damage = led
            .reverse_absolute
            .filter(|&limit| supply > limit)
            .map(|limit| past_maximum(format_args!("{limit} V in reverse")));
        let message = format!(
            "the backlight is the wrong way round: {name} has its anode on pin {}",
            led.anode_pin
        );
        return Some(finding(message, help).because(damage.unwrap_or("It stays dark.".into())));
    }
    let help = match led.series_resistor(supply) {
        Some(resistor) => {
            let jumper = resistor
                .close_jumper
                .map_or(String::new(), |jumper| format!("close {jumper} and "));
            format!(
                "{jumper}use {} Ω in series from {supply} V",
                (resistor.ohms * 10.0).ceil() / 10.0
            )
        }
        None => "supply it with 5 V".to_owned(),
    };
    if current < led.current * 0.02 {
        let message = format!(
            "the backlight gets {current:.1} mA of the {} mA that it is meant for",
            led.current
        );
        return Some(finding(message, help).because(format!(
            "Its forward voltage is {} V, and it stays dark.",
            led.forward_voltage
        )));
    }
    let (limit, detail) = match led.current_absolute {
        Some(limit) if current > limit => (limit, past_maximum(format_args!("{limit} mA"))),
        Some(limit) => (limit, String::new()),
        None => (
            led.current * BACKLIGHT_HEADROOM,
            "The datasheet gives no maximum current; allowing a quarter more is our choice.".into(),
        ),
    };
    let draws = if current.is_finite() {
        format!("draws {current:.0} mA")
    } else {
        "has nothing to limit its current".into()
    };
    let board = if led.resistor == 0.0 {
        " The datasheet marks pin 15 as 5 V but shows no resistor on the board, so look for one."
    } else {
        ""
    };
    let message = format!("the backlight {draws}, and is meant for {} mA", led.current);
    (current > limit + 1e-3).then(|| finding(message, help).because(detail + board))
}
