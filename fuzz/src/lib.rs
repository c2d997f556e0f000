//! What must hold for any commands that a parser lets through.

use haasbox_protocol::words::{self, Words};
use haasbox_unit::{Command, Control, Origin, Outcome, Request, Time};

/// They can be printed and read back, the unit takes or refuses them, and a project that is saved
/// afterwards opens.
pub fn survive(requests: impl IntoIterator<Item = Request>) {
    let mut requests = requests.into_iter().peekable();
    if requests.peek().is_some() {
        survive_on(Control::default(), requests);
    }
}

/// The same, on a unit that is already under way.
pub fn survive_on(mut control: Control, requests: impl IntoIterator<Item = Request>) {
    for request in requests {
        in_words(&request.command);
        control.request(&request, Origin::Local);
        control.advance_to(control.state().now + Time::from_millis(70));
    }
    let mut reopened = Control::default();
    for command in control.state().commands() {
        let outcome = reopened.apply(&in_words(&command), Origin::Local);
        assert!(!matches!(outcome, Outcome::Refused(_)), "{}: {outcome:?}", Words(&command));
    }
}

fn in_words(command: &Command) -> Command {
    let text = Words(command).to_string();
    words::parse(&text).unwrap_or_else(|error| panic!("{text}: {error}"))
}
