//! Panning between the open show's image definitions.

use fastrand::Rng;
use haasbox_unit::image::Image;
use haasbox_unit::show::{ImageDefinition, PreparedShow, Show};
use haasbox_unit::stage::{Method, Subspace};

use crate::*;

const SECOND: Set<64> = Set::from_bits(2);

/// Images of every level and delay, strewn over a stage. Output 64 is silent in all of them.
fn strewn(count: u32) -> Vec<ImageDefinition> {
    let mut rng = Rng::with_seed(1);
    let define = |number| {
        let mut image = Image::SILENT;
        image.levels[..63].fill_with(|| Decibels(-40.0 * rng.f32()));
        image.delays.fill_with(|| Delay::clamped(Time::from_millis(rng.u64(..80))));
        image.sends.fill_with(|| Decibels(-20.0 * rng.f32()));
        let position = Some(Point::new(20.0 * rng.f32() - 10.0, 10.0 * rng.f32(), 0.0));
        ImageDefinition { number, image, position, subspaces: Set::NONE }
    };
    (0..count).map(define).collect()
}

fn panning_by(images: &[ImageDefinition], subspace: usize) -> Control {
    let mut control = rigged(Rig::Stereo);
    let show = Show { images: images.to_vec(), ..Show::default() };
    let _ = control.receive(Handoff::Show(Some(PreparedShow::new(show, 1, None))));
    let method = Method::Images(Subspace::numbered(subspace).unwrap());
    apply(&mut control, StageCommand::Method { inputs: Channels::ALL, method });
    control
}

/// The mean of `value` over the images, each weighed as the manual says.
fn mean(images: &[ImageDefinition], source: Point, value: impl Fn(&Image) -> f64) -> f64 {
    let weight = |it: &ImageDefinition| f64::from(source.distance(it.position.unwrap()) + 1e-3);
    let sum = |value: &dyn Fn(&Image) -> f64| -> f64 {
        images.iter().map(|it| value(&it.image) / weight(it).powi(4)).sum()
    };
    sum(&value) / sum(&|_| 1.0)
}

fn power(level: Decibels) -> f64 {
    10f64.powf(f64::from(level.0) / 10.0)
}

fn expected_row(images: &[ImageDefinition], source: Point) -> Vec<(f32, f32)> {
    let of = |output: usize| {
        let say = |image: &Image| if output == 63 { 1.0 } else { power(image.levels[output]) };
        let delay = mean(images, source, |it| say(it) * it.delays[output].time().seconds());
        let gain = mean(images, source, |it| power(it.levels[output])).sqrt();
        (gain as f32, (delay / mean(images, source, say)) as f32)
    };
    (0..CHANNELS).map(of).collect()
}

#[test]
fn levels_delays_and_sends_are_blended_on_between_and_far_from_the_images() {
    for count in [1, 7, 512] {
        let images = strewn(count);
        for source in [images[0].position.unwrap(), [1.0, 4.0, 1.5].into(), [-1000.0; 3].into()] {
            let mut control = panning_by(&images, 1);
            apply(&mut control, move_to(source, 0));
            assert_same_row(&row(&control), &expected_row(&images, source));
            for engine in Engine::all() {
                let heard = control.state().reverbs.engine(engine).send_gain(SOURCE, Time::ZERO);
                let expected = mean(&images, source, |it| power(it.sends[engine.index()])).sqrt();
                assert!((f64::from(heard.0) - expected).abs() < 1e-4);
            }
        }
    }
}

#[test]
fn a_subspace_has_only_its_own_images_and_an_empty_one_pans_by_geometry() {
    let (mut images, source) = (strewn(9), Point::new(1.0, 2.0, 0.0));
    images[5..].iter_mut().for_each(|it| it.subspaces = SECOND);
    assert_same_row(&row_at(panning_by(&images, 2), source), &expected_row(&images[5..], source));
    assert_same_row(&row_at(panning_by(&images, 3), source), &row_at(rigged(Rig::Stereo), source));
}

#[test]
fn only_512_images_of_a_subspace_are_blended_from_the_first_2048_of_the_show() {
    let mut images = strewn(2049);
    images[2040..].iter_mut().for_each(|it| it.subspaces = SECOND);
    for (subspace, blended) in [(1, 0..512), (2, 2040..2048)] {
        for index in [blended.end - 1, blended.end] {
            let source = images[index].position.unwrap();
            let expected = expected_row(&images[blended.clone()], source);
            assert_same_row(&row_at(panning_by(&images, subspace), source), &expected);
        }
    }
}

#[test]
fn a_source_that_moves_among_images_sounds_the_same_at_any_block_size() {
    let mut images = strewn(30);
    images.iter_mut().for_each(|it| it.image.delays.fill(Delay::clamped(Time::from_millis(1))));
    assert_block_size_is_not_heard(|| {
        let mut control = panning_by(&images, 1);
        apply(&mut control, move_to([-8.0, 2.0, 0.0], 0));
        apply(&mut control, move_to([8.0, 7.0, 0.0], 150));
        control
    });
}
