//! Twenty-four Source VST3s in other people's hosts.

use anyhow::{Result, ensure};
use haasbox_tests::scripted::ScriptedHost;
use haasbox_tests::{Rig, wait_until};

fn counts(host: &mut ScriptedHost, order: &str) -> Result<Vec<i64>> {
    host.order(order)?.split(' ').map(|count| Ok(count.parse()?)).collect()
}

/// DawDreamer has no loop, and its only jump is from the end of one bounce to the top of the next.
#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn they_are_exact_over_three_bounces_in_dawdreamer() -> Result<()> {
    let rig = Rig::new()?;
    let mut host = ScriptedHost::dawdreamer_with_sources(&rig)?;
    for seconds in [3, 1, 4] {
        assert_eq!(counts(&mut host, &seconds.to_string())?, [64 * 48_000 * seconds, 0]);
    }
    Ok(())
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs a host that is set up on Linux")]
fn they_are_exact_in_a_reopened_ardour_session_at_rest_over_three_bounces_a_loop_and_jumps()
-> Result<()> {
    let rig = Rig::new()?;
    let mut host = ScriptedHost::ardour_with_sources(&rig)?;
    // The counts of these first orders include the time when there was no noise yet.
    for order in ["rest", "save", "reopen"] {
        host.order(order)?;
    }
    let bounce = ("bounce", 3 * 48_000, 0);
    let orders =
        [("rest", 48_000, 0), bounce, bounce, bounce, ("loop", 48_000, 4), ("jump", 48_000, 2)];
    for (order, least_frames, least_jumps) in orders {
        let [right, wrong, jumps] = counts(&mut host, order)?[..] else { panic!("three counts") };
        let is_exact = right >= least_frames && wrong == 0 && jumps >= least_jumps;
        ensure!(is_exact, "{order}: {right} right, {wrong} wrong, {jumps} jumps\n{}", host.log());
    }

    // Ardour tells a plugin its track's name, which is then in the notice about a second track.
    host.order("duplicate")?;
    let notice =
        "The track “Understudy” is silent: it asks for input 7, and the track “Voice 7” is there.";
    wait_until("the notice", || Ok(host.log().contains(notice)))
}
