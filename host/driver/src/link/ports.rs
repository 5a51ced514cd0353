//! What the operating system knows of its serial ports, and which of them are a board's.

use std::path::Path;
use std::{fmt, fs};

use serialport::SerialPortType;

use crate::{Error, Notice};

const FT2232H: (u16, u16) = (0x0403, 0x6010);
const FT4232H: (u16, u16) = (0x0403, 0x6011);
const FT231X: (u16, u16) = (0x0403, 0x6015);

const ECPIX5_BAUD: u32 = 12_000_000;
const ULX3S_BAUD: u32 = 3_000_000;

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
    /// The board that has such a port, and what it is for there. An ECPIX-5 is known only by its USB chip, which
    /// other equipment has too.
    pub board: Option<(&'static str, PortRole)>,
}

/// What a board uses one of its serial ports for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PortRole {
    /// The link to the gateware.
    Uart,
    /// Loading the bitstream.
    Jtag,
    /// Nothing that tetrascreen needs.
    Other,
}

impl fmt::Display for PortRole {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Uart => "UART",
            Self::Jtag => "JTAG",
            Self::Other => "spare",
        })
    }
}

impl SerialPort {
    fn usb(path: String, usb_id: (u16, u16), interface: Option<u8>, product: Option<String>) -> Self {
        let role = |uart| match interface? {
            0 => Some(PortRole::Jtag),
            number if number == uart => Some(PortRole::Uart),
            _ => Some(PortRole::Other),
        };
        let board = match usb_id {
            FT2232H => Some("ECPIX-5").zip(role(1)),
            FT4232H => Some("ECPIX-5 revision 3").zip(role(2)),
            FT231X if product.as_ref().is_some_and(|name| name.contains("ULX3S")) => {
                Some(("ULX3S", PortRole::Uart))
            }
            _ => None,
        };
        Self { path, usb_id: Some(usb_id), product, board }
    }
}

/// Lists the serial ports by path, without opening any.
pub fn serial_ports() -> Result<Vec<SerialPort>, Error> {
    // Without libudev, `serialport` panics where this folder is missing, as in some containers.
    if cfg!(target_os = "linux") && !Path::new("/sys/class/tty").is_dir() {
        return Ok(Vec::new());
    }
    let found = serialport::available_ports().map_err(|cause| Error::PortList(cause.into()))?;
    let describe = |port: serialport::SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => {
            SerialPort::usb(port.port_name, (usb.vid, usb.pid), usb.interface, usb.product)
        }
        _ => SerialPort { path: port.port_name, usb_id: None, product: None, board: None },
    };
    let mut ports: Vec<_> = found.into_iter().map(describe).collect();
    ports.sort_by(|a, b| a.path.cmp(&b.path));
    Ok(ports)
}

/// The one port that is a board's UART. Several are not tried in turn: that would send bytes to other equipment.
pub fn only_uart(ports: &[SerialPort]) -> Result<String, Error> {
    match uarts(ports) {
        found if found.is_empty() => Err(Error::NoBoard),
        mut found if found.len() == 1 => Ok(found.remove(0)),
        paths => Err(Error::SeveralBoards { paths }),
    }
}

/// The rates at which a board could be on `path`.
pub fn board_rates(ports: &[SerialPort], path: &str) -> Vec<u32> {
    // Linux sets an FT231X that is asked for more than it can do to 9,600 baud, and reports no error.
    match find(ports, path).and_then(|port| port.usb_id) {
        Some(FT231X) => vec![ULX3S_BAUD],
        _ => vec![ECPIX5_BAUD, ULX3S_BAUD],
    }
}

/// Why nothing answered on `path` at any of `rates`.
pub fn explain_silence(ports: &[SerialPort], path: String, rates: Vec<u32>) -> Error {
    match find(ports, &path).and_then(|port| port.board) {
        Some((board, role)) if role != PortRole::Uart => {
            Error::WrongPort { path, board, role, uarts: uarts(ports) }
        }
        _ => Error::Silent { path, rates },
    }
}

fn uarts(ports: &[SerialPort]) -> Vec<String> {
    // macOS lists each port twice, and `/dev/tty.*` is the one that waits for a carrier.
    let is_uart = |port: &&SerialPort| {
        matches!(port.board, Some((_, PortRole::Uart))) && !port.path.starts_with("/dev/tty.")
    };
    ports.iter().filter(is_uart).map(|port| port.path.clone()).collect()
}

/// `path` may be a link, such as those in `/dev/serial/by-id`.
fn find<'a>(ports: &'a [SerialPort], path: &str) -> Option<&'a SerialPort> {
    let device = fs::canonicalize(path).ok();
    ports.iter().find(|port| port.path == path || device.as_deref() == Some(Path::new(&port.path)))
}

/// An FTDI chip holds a short reply back until its latency timer runs out. Linux has a file for that timer.
pub fn lower_usb_latency(port: &str) -> Option<Notice> {
    let device = fs::canonicalize(port).ok()?;
    let timer = Path::new("/sys/bus/usb-serial/devices").join(device.file_name()?).join("latency_timer");
    let milliseconds = fs::read_to_string(&timer).ok()?.trim().parse().ok()?;
    (milliseconds > 1 && fs::write(&timer, "1").is_err()).then_some(Notice::SlowUsb { timer, milliseconds })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The ports of one USB chip, from `port{first}` on.
    fn chip(product_id: u16, interfaces: u8, product: &str, first: u8) -> Vec<SerialPort> {
        let port = |interface| {
            let path = format!("port{}", first + interface);
            SerialPort::usb(path, (0x0403, product_id), Some(interface), Some(product.into()))
        };
        (0..interfaces).map(port).collect()
    }

    #[test]
    fn each_boards_uart_is_found_among_other_equipment() {
        let cable = chip(0x6015, 1, "FT231X USB UART", 9);
        for (board, uart) in [
            (chip(0x6010, 2, "Dual RS232-HS", 0), "port1"),
            (chip(0x6011, 4, "Quad RS232-HS", 0), "port2"),
            (chip(0x6015, 1, "ULX3S FPGA 85K v3.0.8", 0), "port0"),
        ] {
            assert_eq!(only_uart(&[board, cable.clone()].concat()).unwrap(), uart);
        }
        assert!(matches!(only_uart(&cable), Err(Error::NoBoard)));
    }

    #[test]
    fn no_choice_is_made_between_two_boards() {
        let ports = [chip(0x6010, 2, "", 0), chip(0x6015, 1, "ULX3S", 2)].concat();
        assert!(only_uart(&ports).unwrap_err().to_string().contains("port1 and port2"));
    }

    #[test]
    fn an_ft231x_is_never_asked_for_12_mbaud() {
        let ports = [chip(0x6010, 2, "", 0), chip(0x6015, 1, "FT231X USB UART", 2)].concat();
        assert_eq!(board_rates(&ports, "port2"), [3_000_000]);
        assert_eq!(board_rates(&ports, "port1"), [12_000_000, 3_000_000]);
    }

    #[test]
    fn silence_on_the_wrong_port_names_the_right_one() {
        let ports = chip(0x6010, 2, "", 0);
        let message = |path: &str| explain_silence(&ports, path.into(), vec![12_000_000]).to_string();
        assert_eq!(
            message("port0"),
            "nothing answers on port0, which is the JTAG port of an ECPIX-5; use port1"
        );
        assert!(message("port1").contains("load tetrascreen's bitstream"));
    }
}
