//! What is always in view.

use std::net::UdpSocket;
use std::time::Duration;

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

#[test]
fn a_host_that_gives_no_blocks_is_shown_until_it_gives_one_or_switches_the_unit_off() {
    let mut rig = Rig::new(View::Mixer, &[]);
    let shows_it = |rig: &mut Rig| {
        rig.settle();
        rig.shows("The host is not running Haasbox")
    };
    let mends: [fn(&mut Rig); 2] =
        [|rig| rig.audio.block(&mut [[0.0; 8]], 8).finish(), |rig| rig.bridge.deactivate()];
    rig.bridge.expect_blocks();
    for mend in mends {
        std::thread::sleep(Duration::from_millis(2100));
        assert!(shows_it(&mut rig));
        mend(&mut rig);
        assert!(!shows_it(&mut rig));
    }
}
