//! The built-in show, away from the repository.

use crate::rig::Folder;

#[test]
fn the_singer_of_the_demo_crosses_from_the_left_ear_to_the_right_and_back() {
    let folder = Folder::new();
    let (_, warnings) = folder.run("demo here");
    assert_eq!(warnings, "");
    let (rate, ears) = folder.read_wav("here/headphones.wav");
    let energy = |ear: usize, second: usize| -> f32 {
        ears[ear][second * rate as usize..][..rate as usize].iter().map(|x| x * x).sum()
    };
    let is_on_the_left = [1, 16, 28].map(|second| energy(0, second) > energy(1, second));
    assert_eq!(is_on_the_left, [true, false, true]);
    let peak = ears.concat().into_iter().map(f32::abs).fold(0.0, f32::max);
    assert!((0.1..1.0).contains(&peak), "{peak}");
}
