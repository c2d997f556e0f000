//! `haasbox send` and `discover`, to a socket that stands for the hardware.

use std::net::UdpSocket;

use crate::rig::{Folder, PATIENCE, assert_has};

fn hardware() -> (UdpSocket, String) {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    socket.set_read_timeout(Some(PATIENCE)).unwrap();
    let address = socket.local_addr().unwrap().to_string();
    (socket, address)
}

#[test]
fn the_hardware_gets_the_bytes_of_its_specification() {
    let (folder, (socket, address)) = (Folder::new(), hardware());
    for (message, expected) in [
        ("--as timax input 3 level -6 dB over 2 s", &b"\x41\x03\0\x02\0\0\x07\xD0\0\0\x03\xAC"[..]),
        ("--as timax matrix diagonal zero delays", b"\x4C\x04\0\0\0\0\0\x01"),
        ("--as msc --device-id 2 go 12.4", b"\xF0\x7F\x02\x02\x10\x0112.4\xF7"),
        ("dead BEEF", b"\xDE\xAD\xBE\xEF"),
    ] {
        folder.run(&format!("send --to {address} {message}"));
        let mut buffer = [0; 64];
        let length = socket.recv(&mut buffer).unwrap();
        assert_eq!(&buffer[..length], expected, "{message}");
    }
}

#[test]
fn what_cannot_be_sent_is_an_error_that_says_why() {
    let (folder, (socket, address)) = (Folder::new(), hardware());
    for (message, reason) in [
        ("--as timax rig ring", "no single TiMax message says \"rig ring\""),
        ("--as midi midi clock", "name a MIDI port"),
        ("inptu 1 mute", "did you mean \"input\""),
        ("F0 7F 7", "each byte takes two"),
    ] {
        assert_has(&folder.fail(&format!("send --to {address} {message}")), &[reason]);
    }
    socket.set_nonblocking(true).unwrap();
    assert!(socket.recv(&mut [0; 64]).is_err());
}

#[test]
fn silence_is_an_error_when_an_answer_is_due() {
    let (folder, (_socket, address)) = (Folder::new(), hardware());
    let error = folder.fail(&format!("send --to {address} --wait 0.1 --as timax get levels"));
    assert_has(&error, &["no answer from", &address]);
    assert_has(&folder.fail(&format!("discover --to {address} --wait 0.1")), &["no unit answered"]);
}
