//! The objects on the plan, and the edits that place them.

use std::fmt;

use haasbox_show::{Named, ShowEdit};
use haasbox_unit::image::Image;
use haasbox_unit::mixer::MixCommand;
use haasbox_unit::show::ImageDefinition;
use haasbox_unit::stage::{Point, StageCommand};
use haasbox_unit::{Channel, Command, Decibels, Fade, Set, Side, State, Time};

use crate::context::{UiContext, named};
use haasbox_show::Change;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum StageObject {
    Speaker(Channel),
    /// An image definition, by its tracking number.
    Image(u32),
    Seat,
    Source(Channel),
}

impl fmt::Display for StageObject {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Speaker(output) => write!(f, "Loudspeaker {output}"),
            Self::Image(number) => write!(f, "Image {number}"),
            Self::Seat => write!(f, "Listening seat"),
            Self::Source(input) => write!(f, "Source {input}"),
        }
    }
}

impl StageObject {
    /// Every object in the order of drawing, so that later ones cover earlier ones.
    pub(super) fn all(cx: &UiContext) -> impl Iterator<Item = Self> {
        let placed = move |of: fn(Channel) -> Self| {
            Channel::all().map(of).filter(move |object| object.exists(cx))
        };
        let images = cx.document.images().iter().map(|image| Self::Image(image.number));
        [Self::Seat]
            .into_iter()
            .chain(placed(Self::Speaker))
            .chain(images)
            .chain(placed(Self::Source))
    }

    pub(super) fn exists(self, cx: &UiContext) -> bool {
        self.position(cx).is_some() || self.definition(cx).is_some()
    }

    /// Where the object is. An image definition may exist without a position.
    pub(super) fn position(self, cx: &UiContext) -> Option<Point> {
        let State { stage, now, .. } = cx.state();
        match self {
            Self::Speaker(output) => stage.speakers[output.index()],
            Self::Image(_) => self.definition(cx)?.position,
            Self::Seat => Some(stage.listener.position),
            Self::Source(input) => stage.sources[input.index()].position(*now),
        }
    }

    pub(super) fn definition<'a>(self, cx: &UiContext<'a>) -> Option<&'a ImageDefinition> {
        let Self::Image(number) = self else { return None };
        cx.document.images().iter().find(|image| image.number == number)
    }

    pub(super) fn named(self) -> Option<Named> {
        match self {
            Self::Speaker(output) => Some(named(Side::Output, output)),
            Self::Image(number) => Some(Named::Image(number)),
            Self::Seat => None,
            Self::Source(input) => Some(named(Side::Input, input)),
        }
    }

    pub(super) fn name<'a>(self, cx: &UiContext<'a>) -> &'a str {
        match self {
            Self::Source(input) => cx.name(Side::Input, input),
            _ => self.named().map_or("", |named| cx.document.name(named)),
        }
    }

    /// The levels and delays that it sends to the outputs.
    pub(super) fn row(self, cx: &UiContext) -> Option<Image> {
        let Self::Source(input) = self else {
            return self.definition(cx).map(|definition| definition.image);
        };
        let (State { mixer, now, .. }, mut row) = (cx.state(), Image::SILENT);
        for output in Channel::all() {
            row.levels[output.index()] = mixer.crosspoint_gain(input, output, *now).decibels();
            row.delays[output.index()] = mixer.crosspoint(input, output).delay.at(*now);
        }
        Some(row)
    }

    /// Adds the object, moves it, or takes it off the plan.
    pub(super) fn place(self, cx: &UiContext, to: Option<Point>) {
        let (name, from) = (format!("{self} position"), self.position(cx));
        match (self, to) {
            (Self::Speaker(output), _) => {
                cx.change(&name, from, to, |position| StageCommand::Speaker { output, position });
            }
            (Self::Image(_), Some(to)) if !self.exists(cx) => self.compute(cx, to),
            (Self::Image(number), Some(to)) => cx.edit_show(ShowEdit::MoveImage { number, to }),
            (Self::Image(number), None) => cx.edit_show(ShowEdit::RemoveImage(number)),
            (Self::Seat, _) => cx.change(&name, from, to, |seat| {
                StageCommand::Seat(seat.unwrap_or_default().into())
            }),
            (Self::Source(input), _) => {
                let mark = StageCommand::Mark { input, position: None, panned: false };
                let after = vec![to.map_or(mark, |to| move_to(input, to)).into()];
                cx.make(Change { name, before: self.restore_commands(cx, input), after });
            }
        }
    }

    /// Gives an image definition the row that the geometry gives at `position`. Its sends stay.
    pub(super) fn compute(self, cx: &UiContext, position: Point) {
        let Self::Image(number) = self else { return };
        let (old, mut image) = (self.definition(cx), cx.state().stage.image_at(position, 0.0));
        image.levels = image.levels.map(|level| Decibels((level.0 * 100.0).round() / 100.0));
        image.sends = old.map_or(image.sends, |old| old.image.sends);
        let subspaces = old.map_or(Set::NONE, |old| old.subspaces);
        let definition = ImageDefinition { number, image, position: Some(position), subspaces };
        cx.edit_show(ShowEdit::Image(definition.into()));
    }

    /// The commands that put a source back as it is now, with its row if the panner did not write
    /// that.
    fn restore_commands(self, cx: &UiContext, input: Channel) -> Vec<Command> {
        let (position, row) = (self.position(cx), self.row(cx).unwrap_or(Image::SILENT));
        if let Some(position) = position.filter(|_| cx.state().stage.panned.contains(input)) {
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
