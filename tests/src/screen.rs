//! An X server of the test's own, with a window manager, mouse and keyboard input, and screenshots.

use std::collections::BTreeSet;
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{ConnectionExt, CreateWindowAux, EventMask};
use x11rb::protocol::xproto::{ImageFormat, WindowClass};
use x11rb::rust_connection::RustConnection;

use crate::{wait_for, wait_until};

/// A window's ID.
pub type Window = u32;

/// A program that ends when this is dropped.
pub struct Program(Child);

impl Program {
    /// Starts it.
    pub fn start(command: &mut Command) -> Result<Self> {
        let child = command.spawn();
        Ok(Self(
            child.with_context(|| format!("cannot start {command:?}: try `cargo xtask setup`"))?,
        ))
    }

    /// Presses Ctrl-C on it.
    pub fn interrupt(&self) -> Result<()> {
        let kill =
            Command::new("sh").arg("-c").arg(format!("kill -INT {}", self.0.id())).status()?;
        ensure!(kill.success(), "cannot signal the program");
        Ok(())
    }

    /// Waits for it to end.
    pub fn wait_for_exit(&mut self) -> Result<ExitStatus> {
        wait_for("the program to end", || Ok(self.0.try_wait()?))
    }

    /// Presses Ctrl-C on it until it ends.
    pub fn interrupt_until_exit(&mut self) -> Result<ExitStatus> {
        wait_for("the program to end", || self.interrupt().and_then(|()| Ok(self.0.try_wait()?)))
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        // The program is interrupted before it is killed, so that an X server removes its socket.
        if matches!(self.0.try_wait(), Ok(None))
            && self.interrupt().and_then(|()| self.wait_for_exit()).is_err()
        {
            self.0.kill().and_then(|()| self.0.wait()).ok();
        }
    }
}

/// Xvfb and Openbox.
pub struct Screen {
    connection: RustConnection,
    display: String,
    _programs: [Program; 2],
}

impl Screen {
    /// Starts both, on the first display number that is free.
    pub fn new() -> Result<Self> {
        let mut xvfb = Command::new("Xvfb");
        xvfb.args("-displayfd 1 -nolisten tcp -noreset -screen 0 2200x1400x24".split(' '));
        let mut server = Program::start(xvfb.stdout(Stdio::piped()).stderr(Stdio::null()))?;
        let mut number = String::new();
        BufReader::new(server.0.stdout.take().context("no pipe")?).read_line(&mut number)?;
        ensure!(!number.trim().is_empty(), "Xvfb has not started");
        let display = format!(":{}", number.trim());

        let mut openbox = Command::new("openbox");
        // Openbox is to use its own defaults, and not the user's.
        openbox.arg("--sm-disable").env("DISPLAY", &display).env("XDG_CONFIG_HOME", "/dev/null");
        let manager = Program::start(openbox.stdout(Stdio::null()).stderr(Stdio::null()))?;
        let (connection, _) = RustConnection::connect(Some(&display))?;
        let screen = Self { connection, display, _programs: [manager, server] };
        wait_for("Openbox", || Ok(screen.xdotool("get_num_desktops").ok()))?;
        // Openbox has started once it has shown one window, and then misses no other.
        screen.connection.destroy_window(screen.frame([400, 100])?)?.check()?;
        Ok(screen)
    }

    /// What `DISPLAY` has to be.
    pub fn display(&self) -> &str {
        &self.display
    }

    /// Runs xdotool with these words, and gives what it prints.
    pub fn xdotool(&self, words: &str) -> Result<String> {
        self.run(Command::new("xdotool").args(words.split(' ')))
    }

    /// Waits for the window with this title.
    pub fn find(&self, title: &str) -> Result<Window> {
        let search = format!("search --onlyvisible --name ^{title}$");
        wait_for(title, || Ok(self.xdotool(&search).ok().and_then(|id| id.trim().parse().ok())))
    }

    /// Waits for a plugin's window of this width, which lies within a frame in the host's window.
    pub fn find_inside(&self, outer: Window, width: u32) -> Result<Window> {
        let child = |parent| {
            let children = self.connection.query_tree(parent).ok()?.reply().ok()?.children;
            let shape_of = |&child: &Window| self.connection.get_geometry(child).ok()?.reply().ok();
            children
                .into_iter()
                .find(|child| shape_of(child).is_some_and(|shape| u32::from(shape.width) == width))
        };
        wait_for("the plugin's window", || Ok(child(outer).and_then(child)))
    }

    /// Shows an empty window, such as a host gives a plugin.
    pub fn frame(&self, [width, height]: [u32; 2]) -> Result<Window> {
        let (server, id) = (&self.connection, self.connection.generate_id()?);
        let (root, class) = (server.setup().roots[0].root, WindowClass::INPUT_OUTPUT);
        let look = CreateWindowAux::new().background_pixel(0).event_mask(EventMask::KEY_PRESS);
        server.create_window(0, id, root, 0, 0, width as u16, height as u16, 0, class, 0, &look)?;
        // An Openbox that is still starting can miss the request.
        wait_for("the frame to show", || {
            server.map_window(id)?.check()?;
            Ok(self.colours(id).ok())
        })?;
        Ok(id)
    }

    /// The sizes of the windows inside one.
    pub fn contents(&self, window: Window) -> Result<Vec<[u32; 2]>> {
        let size = |child| {
            // The child may have just been destroyed.
            let shape = self.connection.get_geometry(child).ok()?.reply().ok()?;
            Some([shape.width.into(), shape.height.into()])
        };
        Ok(self
            .connection
            .query_tree(window)?
            .reply()?
            .children
            .into_iter()
            .filter_map(size)
            .collect())
    }

    /// How many keys have been pressed in the frames since this was last asked.
    pub fn take_key_presses(&self) -> Result<usize> {
        self.connection.get_input_focus()?.reply()?;
        let events = std::iter::from_fn(|| self.connection.poll_for_event().ok()?);
        Ok(events.filter(|event| matches!(event, Event::KeyPress(_))).count())
    }

    /// Waits until there is smoothed text at the top left of a window.
    pub fn wait_until_drawn(&self, window: Window) -> Result<()> {
        wait_for("a picture", || Ok(self.colours(window).ok().filter(|&count| count > 16)))
            .map(drop)
    }

    /// Clicks on something in a window, and waits until its lower edge shows the click. Input that
    /// came before that frame would be handled together with the click.
    pub fn click(&self, window: Window, [x, y]: [f32; 2]) -> Result<()> {
        let look = || self.picture(window, [x as i16, y as i16 + 10], [1, 8]);
        let before = look()?;
        self.xdotool(&format!("mousemove --window {window} {x:.0} {y:.0} click 1"))?;
        wait_until("the click to show", || Ok(look()? != before))
    }

    /// Does `act`, and waits until a window looks different below its top bar and above its foot,
    /// where clocks and meters change by themselves.
    pub fn wait_for_change<T>(
        &self,
        window: Window,
        act: impl FnOnce() -> Result<T>,
    ) -> Result<()> {
        let look = || self.picture(window, [0, 140], [1024, 480]);
        let before = look()?;
        act()?;
        wait_until("the window to change", || Ok(look()? != before))
    }

    /// Makes the server ignore every other program from now on, so that their windows hang.
    pub fn freeze(&self) -> Result<()> {
        Ok(self.connection.grab_server()?.check()?)
    }

    /// Saves a window as a PNG file of 256 colours.
    pub fn screenshot(&self, window: Window, file: &Path) -> Result<()> {
        let mut import = Command::new("import");
        import.args([
            "-silent",
            "-window",
            &window.to_string(),
            "+dither",
            "-colors",
            "256",
            "-strip",
        ]);
        self.run(import.arg(format!("PNG8:{}", file.display()))).map(drop)
    }

    fn colours(&self, window: Window) -> Result<usize> {
        Ok(BTreeSet::from_iter(self.picture(window, [0, 0], [400, 100])?.chunks(4)).len())
    }

    /// The pixels of a part of a window, as blue, green, red and a spare byte each.
    pub fn picture(
        &self,
        window: Window,
        [x, y]: [i16; 2],
        [width, height]: [u16; 2],
    ) -> Result<Vec<u8>> {
        let image =
            self.connection.get_image(ImageFormat::Z_PIXMAP, window, x, y, width, height, !0);
        Ok(image?.reply()?.data)
    }

    fn run(&self, command: &mut Command) -> Result<String> {
        let output = command.env("DISPLAY", &self.display).output();
        let output = output.with_context(|| format!("cannot start {command:?}"))?;
        ensure!(
            output.status.success(),
            "{command:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(String::from_utf8(output.stdout)?)
    }
}
