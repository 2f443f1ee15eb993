use crate::Host;
use dotglass_diagnosis::{Rule, Setup};
use dotglass_emulator::Module;

fn under(module: &'static Module, change: impl FnOnce(&mut Setup)) -> Host {
    Host::with(0xFF, |setup| {
        setup.module = module;
        change(setup);
    })
}

/// `inside` raises nothing, and `outside` only `rule`.
#[track_caller]
fn edge(module: &'static Module, rule: Rule, set: fn(&mut Setup, f32), inside: f32, outside: f32) {
    assert_eq!(under(module, |setup| set(setup, inside)).found(), []);
    assert_eq!(under(module, |setup| set(setup, outside)).found(), [rule]);
}

#[test]
fn supply() {
    let vdd = |setup: &mut Setup, volts| setup.vdd = volts;
    edge(Module::DEM16226, Rule::Supply, vdd, 4.5, 4.49);
    edge(Module::GCB_LC1622, Rule::Supply, vdd, 2.7, 2.69);
    edge(Module::KST1602, Rule::Supply, vdd, 5.5, 5.51);
    edge(Module::GC1602D, Rule::Supply, |setup, volts| setup.vo = Some(volts), 0.0, -0.01);
    let past = |module, volts| {
        under(module, |setup| setup.vdd = volts).words(Rule::Supply).contains("absolute maximum")
    };
    assert_eq!(
        [past(Module::KST1602, 7.0), past(Module::KST1602, 7.1), past(Module::GC1602D, 5.6)],
        [false, true, true]
    );
}

/// Its datasheet's table 13-1 gives 3 to 8 V.
#[test]
fn the_dem16226_takes_no_more_than_8_v_across_its_crystal() {
    let found = |vo| under(Module::DEM16226, |setup| setup.vo = Some(vo)).found();
    assert_eq!(found(-3.0), [Rule::Contrast]);
    assert_eq!(found(-3.01), [Rule::Supply]);
}

#[test]
fn logic_level() {
    let logic = |setup: &mut Setup, volts| setup.logic = Some(volts);
    edge(Module::DEM16226, Rule::LogicLevel, logic, 2.5, 2.49);
    edge(Module::GC1602D, Rule::LogicLevel, logic, 2.0, 1.99);
    edge(Module::KST1602, Rule::LogicLevel, logic, 5.0, 5.01);
    edge(
        Module::GCB_LC1622,
        Rule::LogicLevel,
        |setup, volts| (setup.vdd, setup.logic) = (3.0, Some(volts)),
        2.1,
        2.09,
    );
}

#[test]
fn temperature() {
    edge(
        Module::KST1602,
        Rule::Temperature,
        |setup, celsius| setup.temperature = celsius,
        0.0,
        -0.1,
    );
    edge(
        Module::GC1602D,
        Rule::Temperature,
        |setup, celsius| setup.temperature = celsius,
        70.0,
        70.1,
    );
}

#[test]
fn contrast() {
    edge(Module::GCB_LC1622, Rule::Contrast, |setup, volts| setup.vo = Some(volts), 1.0, 1.01);
    edge(Module::GCB_LC1622, Rule::Contrast, |setup, volts| setup.vo = Some(volts), -0.2, -0.21);
}

#[test]
fn backlight() {
    let resistor = |setup: &mut Setup, ohms| setup.backlight.resistor = Some(ohms);
    edge(Module::KST1602, Rule::Backlight, resistor, 90.0, 89.0);
    edge(Module::GC1602D, Rule::Backlight, resistor, 19.0, 18.9);
    edge(
        Module::GCB_LC1622,
        Rule::Backlight,
        |setup, volts| setup.backlight.supply = Some(volts),
        5.0,
        12.0,
    );
    edge(
        Module::GCB_LC1622,
        Rule::Backlight,
        |setup, volts| setup.backlight.supply = Some(volts),
        4.5,
        3.3,
    );
    edge(
        Module::DEM16226,
        Rule::Backlight,
        |setup, pin| setup.backlight.positive_pin = Some(pin as u8),
        16.0,
        15.0,
    );
}
