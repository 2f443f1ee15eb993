//! Buttons and analog levels, at their times.

use crate::chip::{Chip, Pin};
use anyhow::{Context, Result, anyhow};
use dotglass_emulator::Time;

pub(crate) const SUPPLY_MV: u32 = 5_000;
const PRESS: Time = Time::from_ms(100);

#[derive(Clone, Copy, Debug)]
pub(crate) struct Input {
    pub at: Time,
    pub pin: Option<Pin>,
    pub channel: Option<usize>,
    /// None for a pin that is left open.
    pub millivolts: Option<u32>,
}

fn input(chip: &Chip, name: &str, level: &str, at: Time) -> Result<Input> {
    let channel = chip.analog_channel(name);
    let pin = chip.pin(name).map(Some).or_else(|error| channel.map(|_| None).ok_or(error))?;
    let millivolts = match &*level.to_lowercase() {
        "open" => None,
        "low" | "0" => Some(0),
        "high" | "1" => Some(SUPPLY_MV),
        text => {
            let volts = dotglass::units::volts(text)
                .ok()
                .filter(|volts| text.ends_with('v') && (0.0..=5.0).contains(volts));
            Some(
                (volts.context("expected low, high, open, or a voltage from 0V to 5V")? * 1e3)
                    .round() as u32,
            )
        }
    };
    Ok(Input { at, pin, channel, millivolts })
}

/// The values of `--set` and `--press`, in order of time.
pub(crate) fn parse(chip: &Chip, sets: &[String], presses: &[String]) -> Result<Vec<Input>> {
    let set = |text: &str| {
        let (setting, at) = text.split_once('@').unwrap_or((text, "0s"));
        let (name, level) = setting
            .split_once('=')
            .ok_or(anyhow!("expected a pin and a level, as in A0=2.5V@1s"))?;
        input(chip, name, level, at.parse()?).map(|input| vec![input])
    };
    let press = |text: &str| {
        let (name, at) =
            text.split_once('@').ok_or(anyhow!("expected a pin and a time, as in 2@500ms"))?;
        anyhow::Ok(vec![
            input(chip, name, "low", at.parse()?)?,
            input(chip, name, "open", at.parse::<Time>()? + PRESS)?,
        ])
    };
    let sets = sets.iter().map(|text| set(text).with_context(|| format!("--set {text}")));
    let mut inputs = sets
        .chain(presses.iter().map(|text| press(text).with_context(|| format!("--press {text}"))))
        .collect::<Result<Vec<_>>>()?
        .concat();
    inputs.sort_by_key(|input| input.at);
    Ok(inputs)
}
