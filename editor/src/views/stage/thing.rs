//! What stands on the plan, and the edits that put it there.

use std::fmt;

use haasbox_show::Named;
use haasbox_unit::image::Image;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::show::ImageDefinition;
use haasbox_unit::stage::{Point, StageCommand};
use haasbox_unit::{Channel, Command, Decibels, Fade, Set, Side, State, Time};

use crate::desk::{Desk, Edit, Wish, named};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Thing {
    Speaker(Channel),
    /// By its tracking number.
    Image(u32),
    Seat,
    Source(Channel),
}

impl fmt::Display for Thing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Speaker(output) => write!(f, "Loudspeaker {output}"),
            Self::Image(number) => write!(f, "Image {number}"),
            Self::Seat => write!(f, "Listening seat"),
            Self::Source(input) => write!(f, "Source {input}"),
        }
    }
}

impl Thing {
    /// From the bottom of the plan to the top.
    pub(super) fn all(desk: &Desk) -> impl Iterator<Item = Self> {
        let placed =
            move |of: fn(Channel) -> Self| Channel::all().map(of).filter(move |it| it.exists(desk));
        let images = desk.document.images().iter().map(|image| Self::Image(image.number));
        [Self::Seat]
            .into_iter()
            .chain(placed(Self::Speaker))
            .chain(images)
            .chain(placed(Self::Source))
    }

    pub(super) fn exists(self, desk: &Desk) -> bool {
        self.position(desk).is_some() || self.definition(desk).is_some()
    }

    /// An image definition need have none.
    pub(super) fn position(self, desk: &Desk) -> Option<Point> {
        let State { stage, now, .. } = desk.state();
        match self {
            Self::Speaker(output) => stage.speakers[output.index()],
            Self::Image(_) => self.definition(desk)?.position,
            Self::Seat => Some(stage.listener.position),
            Self::Source(input) => stage.sources[input.index()].position(*now),
        }
    }

    pub(super) fn definition(self, desk: &Desk) -> Option<&ImageDefinition> {
        let Self::Image(number) = self else { return None };
        desk.document.images().iter().find(|image| image.number == number)
    }

    pub(super) fn named(self) -> Option<Named> {
        match self {
            Self::Speaker(output) => Some(named(Side::Output, output)),
            Self::Image(number) => Some(Named::Image(number)),
            Self::Seat => None,
            Self::Source(input) => Some(named(Side::Input, input)),
        }
    }

    pub(super) fn name(self, desk: &Desk) -> &str {
        match self {
            Self::Source(input) => desk.name(Side::Input, input),
            _ => self.named().map_or("", |named| desk.document.name(named)),
        }
    }

    /// The levels and delays that it sends to the outputs.
    pub(super) fn row(self, desk: &Desk) -> Option<Image> {
        let Self::Source(input) = self else { return self.definition(desk).map(|it| it.image) };
        let (State { mixer, now, .. }, mut row) = (desk.state(), Image::SILENT);
        for output in Channel::all() {
            row.levels[output.index()] = mixer.crosspoint_gain(input, output, *now).decibels();
            row.delays[output.index()] = mixer.crosspoint(input, output).delay.at(*now);
        }
        Some(row)
    }

    /// Adds it, moves it, or takes it off the plan.
    pub(super) fn place(self, desk: &Desk, to: Option<Point>) {
        let (name, from) = (format!("{self} position"), self.position(desk));
        match (self, to) {
            (Self::Speaker(output), _) => {
                let [before, after] = [from, to]
                    .map(|position| vec![StageCommand::Speaker { output, position }.into()]);
                let mut speakers = desk.state().stage.speakers;
                speakers[output.index()] = to;
                desk.amend_with(Edit { name, before, after }, move |show| {
                    show.set_speakers(&speakers);
                    Ok(())
                });
            }
            (Self::Image(_), Some(to)) if !self.exists(desk) => self.compute(desk, to),
            (Self::Image(number), _) => desk.amend(&name, move |show| {
                match to {
                    Some(to) => show.move_image(number, to),
                    None => show.remove_image(number),
                }
                Ok(())
            }),
            (Self::Seat, _) => {
                desk.change(&name, from, to, |it| StageCommand::Seat(it.unwrap_or_default().into()))
            }
            (Self::Source(input), _) => {
                let mark = StageCommand::Mark { input, position: None, panned: false };
                let after = vec![to.map_or(mark, |to| move_to(input, to)).into()];
                desk.wish(Wish::Edit(Edit { name, before: self.as_it_is(desk, input), after }));
            }
        }
    }

    /// Gives an image definition the row that the geometry gives at `position`. Its sends stay.
    pub(super) fn compute(self, desk: &Desk, position: Point) {
        let Self::Image(number) = self else { return };
        let (old, mut image) = (self.definition(desk), desk.state().stage.image_at(position, 0.0));
        image.levels = image.levels.map(|level| Decibels((level.0 * 100.0).round() / 100.0));
        image.sends = old.map_or(image.sends, |old| old.image.sends);
        let subspaces = old.map_or(Set::NONE, |old| old.subspaces);
        desk.amend(&format!("{self} levels and delays"), move |show| {
            show.set_image(&ImageDefinition { number, image, position: Some(position), subspaces });
            Ok(())
        });
    }

    /// What puts a source back, with the row that it had if that was not the panner's.
    fn as_it_is(self, desk: &Desk, input: Channel) -> Vec<Command> {
        let (position, row) = (self.position(desk), self.row(desk).unwrap_or(Image::SILENT));
        if let Some(position) = position.filter(|_| desk.state().stage.panned.contains(input)) {
            return vec![move_to(input, position).into()];
        }
        let (inputs, levels) = (input.into(), row.levels.into_iter().map(Into::into).collect());
        vec![
            StageCommand::Mark { input, position, panned: false }.into(),
            MixCommand::RowLevels { inputs, levels, fade: Fade::NONE, except_panned: false }.into(),
            MixCommand::RowDelays { inputs, delays: row.delays.into(), time: Time::ZERO }.into(),
        ]
    }
}

fn move_to(input: Channel, to: Point) -> StageCommand {
    StageCommand::Move { inputs: input.into(), to: to.into(), time: Time::ZERO }
}
