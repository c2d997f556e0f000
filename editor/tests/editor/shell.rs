//! What is always in view.

use std::net::UdpSocket;

use haasbox_bridge::Settings;
use haasbox_editor::View;

use crate::rig::Rig;

#[test]
fn a_port_that_is_taken_shows_as_failed_with_the_reason_until_dismissed() {
    let mut rig = Rig::new(View::Mixer, &[]);
    let squatter = UdpSocket::bind("127.0.0.1:0").unwrap();
    let mut settings = Settings::default();
    (settings.udp_port, settings.osc_port) = (squatter.local_addr().unwrap().port(), 0);
    settings.midi_ports = false;
    rig.bridge.listen(settings);
    rig.settle();
    assert!(
        ["UDP failed", "OSC open", "PSN off", "another program"].iter().all(|it| rig.shows(it))
    );
    rig.click("Dismiss");
    assert!(!rig.shows("another program"));
}
