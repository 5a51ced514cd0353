//! Attaches and maintains the device.

use tetrascreen_driver::{Counters, Device, Error, Ethernet, Link, Notice, Repair};

use super::Screener;

impl Screener {
    /// Loads the network into the device at the far end of `link`, and screens there from now on.
    ///
    /// The software engine decides what does not fit the device, and everything while the device is away.
    pub fn attach(&mut self, link: impl Link + Send + 'static) -> Result<(), Error> {
        let mut device: Device = Device::open(Box::new(link) as _)?;
        device.load(self.network())?;
        self.device = Some(device);
        Ok(())
    }

    /// The same for a device that may be missing now, such as one behind
    /// [`Serial::deferred`](tetrascreen_driver::Serial::deferred). It is then taken when it comes, and
    /// [`Screener::take_notice`] says why it is away.
    pub fn attach_optional(&mut self, link: impl Link + Send + 'static) {
        self.device = Some(Device::expect(Box::new(link) as _, self.network()));
    }

    /// Gives the device's Ethernet port its addresses, and screens there. Changes still go over the link.
    pub fn use_ethernet(&mut self, settings: Ethernet) -> Result<(), Error> {
        let device = self.device.as_mut().ok_or(Error::NotInUse)?;
        device.set_ethernet(settings)?;
        device.screen_over_ethernet()
    }

    /// Brings a lost device back, and checks one that is in use, by one small step.
    ///
    /// Screening does the same on the side. While there are no requests, call this every 10 to 100 ms.
    pub fn maintain(&mut self) {
        if !self.is_ahead_of_device()
            && let Some(device) = &mut self.device
        {
            device.maintain(&self.named.network);
        }
    }

    /// Returns the next device status event.
    pub fn take_notice(&mut self) -> Option<Notice> {
        self.device.as_mut()?.take_notice()
    }

    /// The device, for its identity and whether it is in use.
    pub fn device(&self) -> Option<&Device> {
        self.device.as_ref()
    }

    /// Reads the device's counters.
    pub fn counters(&mut self) -> Result<Counters, Error> {
        self.device.as_mut().ok_or(Error::NotInUse)?.counters()
    }

    /// Checks all the device's tables, and repairs the words that are wrong.
    pub fn verify(&mut self) -> Result<Vec<Repair>, Error> {
        self.device.as_mut().ok_or(Error::NotInUse)?.verify()
    }

    /// The error behind the device's latest outage, as [`Device::take_fault`] gives it.
    pub fn take_fault(&mut self) -> Option<Error> {
        self.device.as_mut()?.take_fault()
    }
}
