//! The Ardour session, in Ardour itself.

use anyhow::Result;
use haasbox_tests::Rig;
use haasbox_tests::exported::ArdourSession;

use super::{MARKERS, TRACKS, assert_master, exported};

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn the_ardour_session_opens_in_ardour_and_bounces_the_show() -> Result<()> {
    let rig = Rig::new()?;
    let session = ArdourSession::new(&rig, exported(&rig, "ardour", "Été & co/Été.ardour")?)?;

    let tracks = TRACKS.iter().zip([1, 2, 1, 1, 2, 4]);
    let mut expected: Vec<_> = tracks.map(|(name, width)| format!("{name}\ton\t{width}")).collect();
    expected.extend(MARKERS.map(|(name, seconds)| format!("{name}\t{}", seconds * 48_000.0)));
    expected
        .extend(["Haasbox\ton\t64", "Master\ton\t2", "Loudspeakers\tmuted\t5"].map(String::from));
    let mut described = session.order(&["describe"])?;
    expected.sort();
    described.sort();
    assert_eq!(described, expected);
    assert_eq!(session.order(&["hardware", "Loudspeakers"])?, ["true"; 5]);

    assert_master(&session.bounce()?);
    Ok(())
}
