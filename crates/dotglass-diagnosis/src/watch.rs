//! One controller under watch: what all its detectors need to know, and its trace.

use crate::detector::{Detector, Edge, Ending, Found, Meant, Step};
use crate::order::Order;
use crate::rules::Detectors;
use crate::window::Window;
use crate::{Entry, Fate, Listener, Setup};
use dotglass_emulator::{Controller, Display, Line, Outcome, Strobe};
use dotglass_spec::Time;

/// A strobe, and the display that it left.
#[derive(Clone, Copy)]
pub(crate) struct Struck<'a> {
    pub strobe: &'a Strobe,
    pub display: &'a Display,
}

#[derive(Clone, Debug)]
pub(crate) struct Watch {
    pub detectors: Detectors,
    pub strobes: u64,
    pub order: Order,
    twin_order: Order,
    window: Window,
    index: u8,
    /// A lost nibble, kept from the trace until we know whether its other half was lost too.
    held: Option<Entry>,
}

impl Watch {
    pub(crate) fn new(setup: &Setup, index: u8) -> Self {
        Self {
            detectors: Detectors::new(setup),
            strobes: 0,
            order: Order::default(),
            twin_order: Order::default(),
            window: Window::new(setup.geometry, index),
            index,
            held: None,
        }
    }

    pub(crate) fn controller<'a>(&self, display: &'a Display) -> &'a Controller {
        display.ports()[usize::from(self.index)].controller()
    }

    #[inline]
    pub(crate) fn edge(&mut self, edge: &Edge<'_>) {
        self.detectors.edge(edge);
        if edge.pins.is_high(Line::Vdd) && !edge.before.is_high(Line::Vdd) {
            self.detectors.power_on(edge.at);
        }
    }

    pub(crate) fn strobe(
        &mut self,
        setup: &Setup,
        real: Struck<'_>,
        twin: Struck<'_>,
        listener: &mut impl Listener,
    ) {
        self.strobes += u64::from(!real.strobe.inherited);
        let pairing = self.order.strobe(real.strobe);
        self.twin_order.strobe(twin.strobe);
        self.detectors.strobe(&Step {
            setup,
            strobe: real.strobe,
            controller: self.controller(real.display),
            twin: twin.strobe,
            loss: pairing.loss,
        });
        if let Outcome::Done(transfer) = twin.strobe.outcome
            && !twin.strobe.inherited
        {
            let (at, controller) = (twin.strobe.at, self.controller(twin.display));
            self.window.follow(controller);
            let window = &self.window;
            self.detectors.transfer(&Meant { setup, at, transfer, controller, window });
        }
        if let Some(since) = pairing.garbled_since {
            listener.garbled(self.index, since);
        }
        self.trace(real, pairing.is_garbled, listener);
    }

    fn trace(&mut self, real: Struck<'_>, is_garbled: bool, listener: &mut impl Listener) {
        let Struck { strobe, display } = real;
        let fate = match strobe.outcome {
            Outcome::Lost | Outcome::Unpowered => Fate::Lost,
            Outcome::Unknown => Fate::Skipped,
            _ if is_garbled => Fate::Garbled,
            _ => Fate::Taken,
        };
        let entry = Entry::of(strobe, self.index, fate);
        if let Some(byte) =
            self.held.filter(|_| fate == Fate::Lost).and_then(|high| high.joined(entry))
        {
            self.held = None;
            return listener.entry(byte, display);
        }
        self.flush(display, listener);
        if fate == Fate::Lost && entry.is_nibble() {
            self.held = Some(entry);
        } else if strobe.outcome != Outcome::Nibble {
            listener.entry(entry, display);
        }
    }

    pub(crate) fn flush(&mut self, display: &Display, listener: &mut impl Listener) {
        if let Some(entry) = self.held.take() {
            listener.entry(entry, display);
        }
    }

    /// From when on not even the twin's bytes are the ones that the firmware meant.
    pub(crate) fn twin_garbled_from(&self, silent_until: Time) -> Option<Time> {
        let causes = [self.twin_order.in_doubt_from(silent_until), self.order.mended_at()];
        causes.into_iter().flatten().min()
    }

    pub(crate) fn conclude(&self, ending: &Ending<'_>) -> Found {
        let mut found = Found::default();
        self.detectors.conclude(ending, &mut found);
        for finding in &mut found.findings {
            finding.standing.controller = self.index;
        }
        found
    }
}
