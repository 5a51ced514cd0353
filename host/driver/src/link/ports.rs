//! What the operating system knows of its serial ports.

use std::fs;
use std::path::Path;

use serialport::SerialPortType;

use crate::{Error, Notice};

/// A serial port of this computer.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SerialPort {
    /// What to give [`Serial::open`](crate::Serial::open).
    pub path: String,
    /// For a USB port, its vendor and product identifiers.
    pub usb_id: Option<(u16, u16)>,
    /// For a USB port, what it calls itself.
    pub product: Option<String>,
}

/// Lists the serial ports by path, without opening any.
pub fn serial_ports() -> Result<Vec<SerialPort>, Error> {
    // Without libudev, `serialport` panics where this folder is missing, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    let found = serialport::available_ports().map_err(|cause| Error::PortList(cause.into()))?;
    let mut ports = Vec::from_iter(found.into_iter().map(|port| match port.port_type {
        SerialPortType::UsbPort(usb) => {
            SerialPort { path: port.port_name, usb_id: Some((usb.vid, usb.pid)), product: usb.product }
        }
        _ => SerialPort { path: port.port_name, usb_id: None, product: None },
    }));
    ports.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(ports)
}

/// An FTDI chip holds a short reply back until its latency timer runs out. Linux has a file for that timer.
pub fn hurry_usb(port: &str) -> Option<Notice> {
    let device = fs::canonicalize(port).ok()?;
    let timer = Path::new("/sys/bus/usb-serial/devices").join(device.file_name()?).join("latency_timer");
    let milliseconds = fs::read_to_string(&timer).ok()?.trim().parse().ok()?;
    (milliseconds > 1 && fs::write(&timer, "1").is_err()).then_some(Notice::SlowUsb { timer, milliseconds })
}
