//! Delays.

use crate::state::Handle;
use dotglass_emulator::Time;

/// Moves the board's clock, and returns at once.
#[derive(Clone, Debug)]
pub struct Delay(Handle);

impl Delay {
    pub(crate) fn new(handle: Handle) -> Self {
        Self(handle)
    }

    pub(super) fn pass(&self, time: Time) {
        self.0.state().now += time;
    }
}

impl embedded_hal::delay::DelayNs for Delay {
    fn delay_ns(&mut self, ns: u32) {
        self.pass(Time::from_ns(ns.into()));
    }
}

impl embedded_hal_async::delay::DelayNs for Delay {
    async fn delay_ns(&mut self, ns: u32) {
        self.pass(Time::from_ns(ns.into()));
    }
}
